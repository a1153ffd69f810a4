"""Frames and arrays as users have them."""

import datetime
from decimal import Decimal

import arviz
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import pointmass

PANEL = """model { for (i in 1:dim(y)[1]) { m[i] ~ dnorm(area[i], 1e8)
                                             for (t in 1:dim(y)[2]) { y[i, t] ~ dnorm(m[i], 1) } } }"""
TIMES = {
    "days": pd.date_range("2021-02-25", periods=12, name="date"),
    "working days": pd.bdate_range("2021-03-03", periods=12),
    "ends of months": pd.date_range("2020-01-31", periods=12, freq="ME"),
    "hours as the clocks go back": pd.date_range("2021-10-30 22:00", periods=12, freq="h", tz="Europe/Paris"),
    "hours up to a local midnight": pd.date_range(end="2021-06-02 01:00", periods=12, freq="h", tz="Asia/Tokyo"),
    "hours in UTC": pd.date_range("2021-03-01", periods=12, freq="h", tz="UTC"),
    "local midnights": pd.date_range("2021-03-08", periods=12, tz="America/New_York"),
    "years": pd.period_range("2001", periods=12, freq="Y"),
    "fiscal quarters": pd.period_range("2019Q3", periods=12, freq="Q-MAR"),
    "months": pd.period_range("2001-02", periods=12, freq="M", name="month"),
    "weeks": pd.period_range("2020-12-07", periods=12, freq="W"),
    "whole numbers": pd.RangeIndex(1991, 2003),
}


@pytest.mark.filterwarnings("ignore::pointmass.VerdictWarning")
@pytest.mark.parametrize("times", TIMES.values(), ids=TIMES)
def test_times_go_on_through_an_update_and_a_forecast(quick, walk, times):
    frame = pd.DataFrame({"y": np.arange(12.0)}, index=times)
    fit = quick(walk, frame.iloc[:10])
    later = fit.update(frame.iloc[10:11])
    assert list(later.summary()["time"]) == list(times[:11])
    assert list(later.forecast(1)["time"]) == [times[11]] * 2
    assert len(arviz.summary(later.to_arviz(), kind="stats")) == 11


def test_the_coordinates_are_plain_dates(quick, walk):
    def coordinates(times):
        return quick(walk, pd.DataFrame({"y": 1.0}, index=times)).to_arviz().posterior["x"].indexes["time"]

    quarters, hours, days = TIMES["fiscal quarters"], TIMES["hours as the clocks go back"], TIMES["local midnights"]
    assert list(coordinates(quarters)) == list(quarters.to_timestamp())
    assert list(coordinates(hours)) == list(hours.tz_convert(None))
    assert list(coordinates(days)) == list(days.tz_localize(None))


def test_every_kind_of_number_and_of_gap_arrives_exactly(quick):
    exact = [0.1 + 0.2, np.nan, 1.234]
    columns = {
        "a": exact,
        "b": pd.array([1, None, 2**53], dtype="Int64"),
        "c": pd.array([True, None, False], dtype="boolean"),
        "d": [True, False, True],
        "e": pd.array([0.5, None, 1e-300], dtype="Float64"),
        "f": [Decimal("0.1"), None, 3],
        "g": np.array([0.1, np.nan, 2], dtype=np.float32),
    }
    arrays = {"h": np.ma.masked_equal([1, -999, 3], -999), "i": [1, None, pd.NA], "j": pd.Series(columns["c"]), "k": exact}
    laws = "; ".join(f"{name}[t] ~ dnorm(m, 1e-40)" for name in [*columns, *arrays])
    frame = pd.DataFrame(columns).assign(unused=[{}, 1, pd.Timedelta(1)])
    unused = {"note": "text", "words": [["a", None]], "nothing": None, "function": len}
    fit = quick(f"model {{ for (t in 1:3) {{ {laws} }}\n m ~ dnorm(0, 1) }}", [frame, arrays | unused], monitor="m")
    assert {name: values.to_series().to_dict() for name, values in fit.to_arviz().observed_data.data_vars.items()} == {
        **dict.fromkeys("ak", pytest.approx({1: 0.1 + 0.2, 3: 1.234}, rel=0, abs=0)),
        **dict.fromkeys("cj", pytest.approx({1: 1, 3: 0})),
        "b": {1: 1, 3: 2**53},
        "d": {1: 1, 2: 0, 3: 1},
        "e": {1: 0.5, 3: 1e-300},
        "f": {1: 0.1, 3: 3},
        "g": {1: float(np.float32(0.1)), 3: 2},
        "h": {1: 1, 3: 3},
        "i": {1: 1},
    }


@pytest.mark.parametrize(
    ("column", "levels", "codes"),
    [
        (pd.Categorical(["low", "high", "low"], ["low", "middle", "high"]), ["low", "middle", "high"], [1, 3, 1]),
        (pd.Categorical([205, 101, 205]), [101, 205], [2, 1, 2]),
        (pd.array(["Zürich", "Bern", "Bern"], dtype="string"), ["Bern", "Zürich"], [2, 1, 1]),
        (np.array(["ZA", "NA", "ZA"]), ["NA", "ZA"], [2, 1, 2]),
    ],
)
@pytest.mark.parametrize("holder", [pd.DataFrame, dict])
def test_the_levels_of_a_factor_label_what_it_subscripts(quick, holder, column, levels, codes):
    model = """model { for (k in 1:max(f)) { b[k] ~ dnorm(k, 1e8) }
                       for (t in 1:3) { m[t] <- b[f[t]]; y[t] ~ dnorm(m[t], 1) } }"""
    posterior = quick(model, holder({"y": [1, 2, 3], "f": column}), monitor="b,m").to_arviz().posterior
    assert list(posterior["b"].indexes["f"]) == levels
    assert_allclose(posterior["m"][0, 0], codes, atol=0.01)


@pytest.mark.parametrize("form", ["multi-index", "long", "wide", "xarray"])
def test_a_panel_meets_its_covariates_by_label(quick, form):
    dates = pd.date_range("2021-01-01", periods=3, freq="MS", name="date")
    wide = pd.DataFrame([[1, 2, np.nan], [4, 5, 6]], index=pd.Index(["west", "east"], name="site"), columns=dates)
    area = pd.Series({"east": 20, "west": 10}, name="area").rename_axis("site")
    rows = wide.stack().dropna().to_frame("y")
    data = {
        "multi-index": [rows, area],
        "long": [rows.reset_index(), area.reset_index()],
        "wide": {"y": wide, "area": area},
        "xarray": [xr.Dataset({"y": xr.DataArray(wide)}), area.to_xarray()],
    }[form]
    fit = quick(PANEL, data, long="y[site,date]" if isinstance(data, list) and form != "xarray" else None)
    draws = fit.to_arviz(log_likelihood=True)
    assert draws.posterior["m"][0, 0].to_series().round().to_dict() == {"west": 10, "east": 20}
    assert draws.posterior["y"].sel(site="east", date="2021-02-01")[0, 0] == 5

    # The gap is no observation, for loo as for the data.
    observed = draws.observed_data["y"]
    assert_array_equal(observed, [1, 4, 2, 5, 6])
    assert list(observed["y_site"].to_numpy()) == ["west", "east", "west", "east", "east"]
    assert draws.log_likelihood["y"].coords["y_date"].equals(observed["y_date"])


def test_an_array_keeps_the_order_of_its_subscripts(quick):
    values = np.arange(24).reshape(2, 3, 4).transpose(2, 0, 1)
    model = "model { for (i in 1:4) { for (j in 1:2) { for (k in 1:n) { y[i, j, k] ~ dnorm(m, 1) } } }\n m ~ dnorm(0, 1) }"
    assert_array_equal(quick(model, {"y": values, "n": np.int8(3)}).to_arviz().observed_data["y"], values)


@pytest.mark.parametrize("form", ["index", "objects", "series", "dict", "xarray"])
def test_dates_reach_the_functions_of_dates(quick, form):
    dates = pd.date_range("2021-01-31", periods=3, name="date")
    frame = pd.DataFrame({"y": [1, 2, 3], "w": 0}, index=dates)
    data = {
        "index": frame,
        "objects": frame.reset_index(drop=True).assign(date=[datetime.date(2021, *day) for day in [(1, 31), (2, 1), (2, 2)]]),
        "series": dict(frame.items()),
        "dict": {"y": [1, 2, 3], "w": [0, 0, 0], "date": dates.to_numpy()},
        "xarray": frame.to_xarray(),
    }[form]
    model = "model { for (t in 1:3) { m[t] ~ dnorm(month(date[t]) + w[t], 1e8); y[t] ~ dnorm(m[t], 1) } }"
    assert quick(model, data).to_arviz().posterior["m"][0, 0].to_series().round().to_dict() == dict(
        zip(dates, [1, 2, 2], strict=True)
    )


def test_a_panel_fitted_as_one_series_gets_advice_in_keywords(walk):
    index = pd.MultiIndex.from_product([["a", "b"], [1990, 1991, 1992]], names=["site", "year"])
    with pytest.warns(pointmass.PointMassWarning, match=r"`long='y\[site,year\]'`.*groupby\('site'\)") as caught:
        fit = pointmass.fit(walk, pd.DataFrame({"y": range(6)}, index=index), seed=1)
    assert caught[0].filename == __file__
    draws = fit.to_arviz()
    assert list(draws.posterior["x"]["year"].to_numpy()) == [1990, 1991, 1992] * 2
    assert len(arviz.summary(draws, kind="stats")) == 6


def test_files_and_frames_combine_and_a_future_is_matched_by_time(quick, tmp_path):
    (tmp_path / "y.csv").write_text("year,y\n2001,1\n2002,2\n2003,3\n")
    model = """model { x[1] ~ dnorm(0, 1); for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
                       for (t in 1:length(y)) { y[t] ~ dnorm(x[t] + rain[t], 1) } }"""
    rain = pd.DataFrame({"rain": [0, 0, 0, 1000, 2000]}, index=range(2001, 2006))
    fit = quick(model, [tmp_path / "y.csv", rain.iloc[:3]], init=[{"x": [1, np.nan, 3]}, {"x": np.zeros(3)}])
    assert_allclose(fit.forecast(2, rain.iloc[2:])["mean"].tail(2), [1000, 2000], atol=10)
    with pytest.raises(pointmass.InputError, match=r"^model.bug:2:\d+: rain\[4\] is used, but it is missing in data, 'frame 2'"):
        fit.forecast(2)


def test_fractions_of_a_second_are_not_lost_in_silence(quick, walk):
    with pytest.warns(pointmass.PointMassWarning, match="fractions of a second"):
        quick(walk, pd.DataFrame({"y": 1}, index=pd.date_range("2021", periods=3, freq="100ms")))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.ones(3), r"not ndarray. Name an array"),
        (pd.Series([1, 2]), "has no name"),
        ({1: [1]}, "keys of the data"),
        ({"y": [[1, 2], [3]]}, "not equally long"),
        ({"y": np.array([[1j]])}, "'y' holds '1j'"),
        (pd.DataFrame({"y": [1, 2]}, index=pd.to_datetime(["2021-03-15", None])), "Row 2 of the index has no time"),
        (pd.DataFrame({"y": []}), "holds no data"),
        (pd.DataFrame([[1, 2]], columns=pd.MultiIndex.from_product([["y"], ["a", "b"]])), "several levels"),
        (pd.DataFrame({"y": pd.to_timedelta([1, 2], "D")}), "not a number"),
        (pd.DataFrame([[1, 2], [3, 4]], columns=["y", "y"]), "'y' is given twice"),
        (pd.DataFrame({"flow": [1, 2]}), "`set='y=flow'`"),
    ],
)
def test_data_that_cannot_be_used_are_refused(walk, data, message):
    with pytest.raises(pointmass.InputError, match=message):
        pointmass.fit(walk, data)
