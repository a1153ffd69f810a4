"""Times as text for the engine, and the engine's text as times again."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

# What the text cannot tell about the user's times: their zone, or the frequency of their periods.
Calendar: TypeAlias = pd.DatetimeTZDtype | pd.PeriodDtype | None

_QUARTER, _MONTH, _YEAR = re.compile(r"\d{4}-Q\d"), re.compile(r"\d{4}-\d\d"), re.compile(r"\d{4}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d([+-]\d\d:\d\d)?)?")


def write_times(times: pd.DatetimeIndex | pd.PeriodIndex) -> list[str | None]:
    """A year, a quarter or a month goes by its name, and any other period by its start."""
    if isinstance(times, pd.PeriodIndex) and _unit(times.dtype) not in ("Y", "Q", "M"):
        times = times.to_timestamp()
    return [None if is_missing else text for text, is_missing in zip(times.astype(str), times.isna(), strict=True)]


def read_times(texts: Sequence[str | None], calendar: Calendar) -> "pd.Index[Any]":
    """Periods, dates or numbers. Times that pandas has no type for, such as 2011/12, stay as text."""
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    try:
        times = _read(list(distinct), calendar)
    except (ValueError, OverflowError):
        return pd.Index(texts)
    if (codes < 0).any() and times.dtype.kind == "i":
        times = times.astype("Int64")
    return times.take(codes, allow_fill=True, fill_value=np.nan) if (codes < 0).any() else times.take(codes)


def _read(texts: list[str], calendar: Calendar) -> "pd.Index[Any]":
    def are(form: re.Pattern[str]) -> bool:
        return all(map(form.fullmatch, texts))

    periods = calendar if isinstance(calendar, pd.PeriodDtype) else None
    unit = _unit(periods) if periods else None
    # Seasons such as 2011-12 come as 2011/12, so they are not taken for months.
    for name, form in (("Q", _QUARTER), ("M", _MONTH), ("Y", _YEAR)):
        if are(form) and (name == unit or name != "Y"):
            return pd.PeriodIndex(texts, dtype=periods if name == unit else pd.PeriodDtype(name))
    if not are(_DATE):
        numbers: pd.Index[Any] = pd.Index(pd.to_numeric(pd.Series(texts)))
        return numbers

    dates = pd.to_datetime(texts, format="ISO8601", utc=any(len(text) > len("2021-03-15 14:30:00") for text in texts))
    if isinstance(calendar, pd.DatetimeTZDtype):
        if dates.tz is None and all(" " not in text for text in texts):
            return dates.tz_localize(calendar.tz, ambiguous=True, nonexistent="shift_forward")
        # The engine writes no offset where all of them are zero.
        return (dates if dates.tz else dates.tz_localize("UTC")).tz_convert(calendar.tz)
    return pd.PeriodIndex(dates, dtype=periods) if periods and unit not in ("Y", "Q", "M") else dates


def _unit(periods: Any) -> str:
    """Such as Q, for period[2Q-MAR]."""
    return str(periods.freq.name).split("-")[0].removesuffix("E")
