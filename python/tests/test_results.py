"""What a fit gives, against the command, ArviZ and statsmodels."""

import json
import subprocess
import sys

import arviz
import matplotlib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.statespace.structural import UnobservedComponents

import pointmass

matplotlib.use("Agg")


def test_the_same_seed_gives_the_draws_of_the_command(nile, nile_model, tmp_path):
    files = [nile_model, nile_model.with_name("data.csv")]
    subprocess.run([sys.executable, "-m", "pointmass", "fit", *files, "--seed", "1", "--out", tmp_path, "--quiet"], check=True)
    draws = nile.to_arviz()
    for chain in range(4):
        written = pd.read_csv(tmp_path / f"chain-{chain + 1}.csv", comment="#", float_precision="round_trip")
        assert_array_equal(draws.posterior["x"][chain], written.filter(like="x."))
        assert_array_equal(draws.posterior["sd_obs"][chain], written["sd_obs"])
        assert_array_equal(draws.sample_stats["lp"][chain], written["lp__"])

    # The settings decide whether a rough fit goes on, so the package must leave its defaults to the engine.
    ours, theirs = (json.loads((folder / "run.json").read_bytes())["settings"] for folder in (nile.folder, tmp_path))
    assert ours == theirs

    opened = pointmass.open(tmp_path)
    assert opened.to_arviz().identical(draws)
    assert list(opened.summary().reset_index()) == list(pd.read_csv(tmp_path / "summary.csv"))
    assert not (tmp_path / "draws.npy").exists()


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_arviz_summarises_plots_and_cross_validates(nile, nile_frame):
    draws = nile.to_arviz(log_likelihood=True, posterior_predictive=True)
    theirs, ours = arviz.summary(draws, round_to="none"), nile.summary()
    assert_allclose(theirs["mean"], ours["mean"])
    assert_allclose(theirs["ess_bulk"], ours["ess_bulk"], rtol=0.01)
    assert theirs.index[2] == "x[1871]"

    trace = arviz.plot_trace(draws, var_names=["sd_obs"])
    assert_array_equal(trace.viz["trace"]["sd_obs"].sel(chain=1).item().get_ydata(), draws.posterior["sd_obs"][1])

    y, x, sd = draws.observed_data["y"], draws.posterior["x"], draws.posterior["sd_obs"]
    assert_array_equal(y, nile_frame["y"])
    assert_allclose(draws.log_likelihood["y"], -0.5 * ((x - y) / sd) ** 2 - np.log(sd * np.sqrt(2 * np.pi)), rtol=1e-6)
    assert float(((draws.posterior_predictive["y"] - x) / sd).std()) == pytest.approx(1, abs=0.01)
    loo = arviz.loo(draws)
    assert loo.n_data_points == 100
    assert loo.elpd == pytest.approx(float(np.log(np.exp(draws.log_likelihood["y"]).mean(["chain", "draw"])).sum()) - loo.p)


def test_the_filter_and_the_evidence_agree_with_statsmodels_at_fixed_parameters(nile_model, nile_frame):
    y = nile_frame["y"].astype(float).mask(nile_frame.index.isin([1900, 1901, 1950]))
    model = nile_model.read_text().replace("~ dunif(0, 500)", "<- 38", 1).replace("~ dunif(0, 500)", "<- 123")
    fit = pointmass.fit(model, y, seed=1)
    level = UnobservedComponents(y.to_numpy(), "local level")
    level.ssm.initialize_known([1000], [[1e6]])
    level.loglikelihood_burn = 0
    kalman = level.filter([123**2, 38**2])

    states, residuals = fit.filtered(), fit.residuals().set_index("time")
    assert_array_equal(states["time"], y.index)
    assert_allclose(states["mean"], kalman.filtered_state[0], rtol=1e-7)
    assert_allclose(states["sd"], np.sqrt(kalman.filtered_state_cov[0, 0]), rtol=1e-7)
    assert_array_equal(residuals.index, y.dropna().index)
    assert_allclose(residuals["residual"], kalman.standardized_forecasts_error[0][y.notna()], atol=1e-6)
    assert_allclose(residuals["log_density"], kalman.llf_obs[y.notna()], rtol=1e-7)
    assert fit.evidence()["log_evidence"] == pytest.approx(kalman.llf)


def test_forecasts_and_hindcasts_have_the_columns_of_their_files(nile, nile_frame):
    forecast = nile.forecast(steps=2, quantiles=np.array([0.1, 0.9]))
    assert list(forecast) == list(pd.read_csv(nile.folder / "forecast.csv"))
    assert list(forecast["time"]) == [1971, 1972] * 2
    assert (forecast["q10"] < forecast["q90"]).all()

    hindcast = nile.hindcast(last=2)
    assert list(hindcast["origin_time"]) == [1968, 1969]
    assert list(hindcast["observed"]) == list(nile_frame["y"].loc[1969:])
    assert hindcast.attrs["scores"][0]["crps"] == pytest.approx(hindcast["crps"].mean())


def test_an_update_revises_and_adds_rows_by_their_years(nile):
    later = nile.update(pd.DataFrame({"y": [750, 820]}, index=[1970, 1971]))
    assert later.to_arviz().observed_data["y"].to_series().tail(3).to_dict() == {1969: 714, 1970: 750, 1971: 820}
    assert nile.to_arviz().observed_data["y"][-1] == 740


def test_a_comparison_names_its_rows_and_prefers_the_better_model(nile, nile_frame):
    model = "model { for (t in 1:length(y)) { y[t] ~ dnorm(mu, 1 / s^2) }\n mu ~ dnorm(1000, 1e-6); s ~ dunif(0, 500) }"
    flat = pointmass.fit(model, nile_frame, seed=1)
    table = pointmass.compare({"flat": flat}, nile, last=2)
    assert table.loc["flat", "log_evidence_difference"] < -10
    assert table.loc["fit 2", "log_evidence"] == pytest.approx(nile.evidence()["log_evidence"])
    with pytest.raises(pointmass.InputError, match="at least two"):
        pointmass.compare(nile)


def test_draws_from_the_prior_are_not_called_a_posterior(quick, walk):
    draws = quick(walk, {"y": [1, 2, 3]}, prior_only=True).to_arviz()
    assert set(draws.children) == {"prior", "prior_predictive", "sample_stats_prior"}
    assert (list(draws.prior.data_vars), list(draws.prior_predictive.data_vars)) == (["x"], ["y"])


def test_parts_of_arrays_and_vectors_with_one_law_keep_their_places(quick):
    model = """model { for (i in 1:3) { y[i, 1:2] ~ dmnorm(m[i, ], P); for (j in 1:2) { m[i, j] ~ dnorm(10 * i + j, 1e8) } }
                       for (i in 1:3) { z[i] <- 2 * m[i, 1] } }"""
    fit = quick(model, {"y": np.ones((3, 2)), "P": np.eye(2)}, monitor=["m", "z[2:3]"])
    draws = fit.to_arviz(log_likelihood=True)
    assert_allclose(draws.posterior["m"][1, 0], [[11, 12], [21, 22], [31, 32]], atol=0.01)
    assert draws.posterior["z"][0, 0].to_series().round().to_dict() == {2: 42, 3: 62}
    assert draws.log_likelihood["y"].shape == (2, 20, 3)
