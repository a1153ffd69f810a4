"""The engine's tables as DataFrames."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._times import Calendar, read_times

_TIMES = ("time", "origin_time")
_TEXTS = ("variable", "label", *_TIMES)


def read_table(path: Path, calendar: Calendar) -> pd.DataFrame:
    frame = pd.read_csv(path, dtype=dict.fromkeys(_TEXTS, str), keep_default_na=False, na_values=["NA", "NaN"])
    return _with_times(frame, calendar)


def from_records(records: list[dict[str, Any]], calendar: Calendar) -> pd.DataFrame:
    frame = pd.DataFrame.from_records(records)
    figures = [column for column in frame if column not in _TEXTS]
    frame = frame[["variable", *figures, *(column for column in ("time", "label") if column in frame)]]
    return _with_times(frame.astype(dict.fromkeys(figures, float)), calendar).set_index("variable")


def read_draws(path: Path) -> tuple[np.ndarray, list[str]]:
    """A table with a row for each draw, as chains by draws by columns, and the names of those columns."""
    frame = pd.read_csv(path, dtype=float)
    chains = int(frame[".chain"].iloc[-1])
    return frame.iloc[:, 2:].to_numpy(copy=True).reshape(chains, len(frame) // chains, -1), list(frame.columns[2:])


def read_npy(path: Path) -> tuple[np.ndarray, list[str]]:
    """As `read_draws`, from the binary form."""
    return np.load(path).swapaxes(0, 1), path.with_suffix(".names.txt").read_text(encoding="utf-8").splitlines()


def _with_times(frame: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    return frame.assign(**{column: read_times(frame[column].tolist(), calendar) for column in _TIMES if column in frame})
