"""Writes frames and arrays in the protocol's form, with their times, labels and levels."""

import json
import numbers
import os
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from ._engine import as_argument
from ._errors import InputError, warn
from ._times import Calendar, write_times

_Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series[Any] | xr.Dataset | xr.DataArray | Mapping[str, Any]"
Data: TypeAlias = "_Source | Sequence[_Source]"

_YEARS = (1500, 2200)


class DataFile:
    """All the data of one call. `arguments` name them to the engine, and `calendar` is that of their first times.

    An index of whole numbers with no name only numbers the rows, unless it could be years and `may_be_years` is set.
    """

    def __init__(self, data: "Data | None", path: Path, may_be_years: bool = True) -> None:
        self.arguments: list[str] = []
        self.calendar: Calendar = None
        self._may_be_years = may_be_years
        self._tables: list[dict[str, Any]] = []
        self._arrays: list[dict[str, Any]] = []
        sources = [] if data is None else data if isinstance(data, list | tuple) else [data]
        for number, source in enumerate(sources, 1):
            self._add(source, f"frame {number}" if len(sources) > 1 else "")
        if self._tables or self._arrays:
            # The engine reads Python's NaN and Infinity.
            content = {"pointmass_data": 1, "tables": self._tables, "arrays": self._arrays}
            path.write_text(json.dumps(content, separators=(",", ":")), encoding="ascii")
            self.arguments.insert(0, str(path))

    def _add(self, source: object, name: str) -> None:
        if isinstance(source, str | os.PathLike):
            self.arguments.append(as_argument(source))
        elif isinstance(source, pd.DataFrame):
            self._add_table(source, name)
        elif isinstance(source, pd.Series | xr.DataArray):
            if not isinstance(source.name, str):
                raise InputError(f"This {type(source).__name__} has no name. Give it the model's, as in {{'y': values}}.")
            self._add(source.to_dataset() if isinstance(source, xr.DataArray) else {source.name: source}, name)
        elif isinstance(source, xr.Dataset):
            for key in [*source.data_vars, *source.coords]:
                if key not in source.dims or not isinstance(source.indexes.get(key), pd.MultiIndex):
                    self._add_named(str(key), source[key])
        elif isinstance(source, Mapping):
            for key, value in source.items():
                if not isinstance(key, str):
                    raise InputError(f"The keys of the data must be the model's names, not {key!r}.")
                self._add_named(key, value)
        else:
            advice = "Call its to_pandas()." if hasattr(source, "to_pandas") else "Name an array as in {'y': values}."
            raise InputError(
                f"Data can be a DataFrame, a dict, an xarray Dataset, a path or a list of those, not {type(source).__name__}. "
                + advice
            )

    def _add_named(self, name: str, value: Any) -> None:
        if isinstance(value, os.PathLike):
            self.arguments.append(f"{name}={os.path.expanduser(value)}")
        elif isinstance(value, pd.DataFrame):
            self._add_array(name, value.to_numpy(), [self._axis(value.index), self._axis(value.columns)])
        elif isinstance(value, xr.DataArray):
            indexes = [value.indexes.get(dim) for dim in value.dims]
            if value.ndim == 1 and not _is_numeric(value.dtype):
                self._add_named(name, pd.Series(value.to_series().array, index=indexes[0]))
            else:
                self._add_array(name, value.to_numpy(), [None if index is None else self._axis(index) for index in indexes])
        elif isinstance(value, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
            series = pd.Series(value)
            if _is_numeric(series.dtype) and not self._keys(series.index, [name]):
                self._add_array(name, series.to_numpy(float, na_value=np.nan), [])
            else:
                # As a column, text can be a factor, dates suit month(), and the order of the times is checked.
                self._add_table(series.to_frame(name), name)
        else:
            array = _as_array(name, value)
            if array.ndim == 1 and _as_numbers(array) is None:
                self._add_named(name, pd.Series(array))
            else:
                self._add_array(name, array, [])

    def _add_array(self, name: str, array: np.ndarray, axes: list[dict[str, Any] | None]) -> None:
        flat = array.ravel(order="F")
        values = _as_numbers(flat)
        if values is not None:
            content: dict[str, Any] = {"values": values}
        elif array.ndim > 1 and pd.api.types.infer_dtype(flat[~pd.isna(flat)]) == "string":
            content = self._cells(pd.Categorical(flat))
        else:
            # The engine refuses it, if the model uses it.
            content = self._cells(flat)
        self._arrays.append({"name": name, "dimensions": array.shape, "axes": axes, **content})

    def _add_table(self, frame: pd.DataFrame, name: str) -> None:
        if isinstance(frame.columns, pd.MultiIndex):
            raise InputError("The columns of this frame have several levels. Give a matrix by its name, as in {'y': frame['y']}.")
        if frame.empty:
            raise InputError(f"{repr(name) if name else 'The frame'} holds no data.")
        columns = [*self._keys(frame.index, list(frame.columns)), *((str(key), column) for key, column in frame.items())]
        self._tables.append({"name": name, "columns": [{"name": key, **self._cells(values)} for key, values in columns]})

    def _keys(self, index: "pd.Index[Any]", columns: Sequence[Hashable]) -> list[tuple[str, Any]]:
        """The levels of an index that mean something, as named columns."""
        keys: list[tuple[str, Any]] = []
        has_years = any(str(name).lower() == "year" for name in [*columns, *index.names])
        for level in map(index.get_level_values, range(index.nlevels)):
            if isinstance(level, pd.DatetimeIndex | pd.PeriodIndex):
                _check_times(level)
            if level.name is not None:
                keys += [] if level.name in columns else [(str(level.name), level)]
            elif not has_years and self._are_years(level):
                keys.append(("year", level))
            elif level.dtype.kind not in "iu":
                keys.append(("", level))
        return keys

    def _are_years(self, level: "pd.Index[Any]") -> bool:
        if isinstance(level, pd.PeriodIndex):
            return level.freqstr.startswith("Y")
        is_whole = level.dtype.kind in "iu" and len(level) > 0
        return self._may_be_years and is_whole and bool(_YEARS[0] <= level.min() and level.max() <= _YEARS[1])

    def _axis(self, index: "pd.Index[Any]") -> dict[str, Any] | None:
        if isinstance(index, pd.MultiIndex):
            return {"name": " and ".join(str(name) for name in index.names if name), "labels": [_join(key) for key in index]}
        if not (keys := self._keys(index, [])):
            return None
        cells = self._cells(index)
        labels = [code and cells["levels"][code - 1] for code in cells["values"]] if "levels" in cells else cells["values"]
        return {"name": keys[0][0], "labels": labels}

    def _cells(self, column: Any) -> dict[str, Any]:
        values = pd.Series(column).reset_index(drop=True)
        if isinstance(values.dtype, pd.CategoricalDtype):
            categories = values.cat.categories
            levels = list(categories) if categories.inferred_type == "string" else self._cells(categories)["values"]
            return {"values": [code + 1 if code >= 0 else None for code in values.cat.codes.tolist()], "levels": levels}
        values = values.infer_objects()
        if values.dtype.kind == "M" or isinstance(values.dtype, pd.PeriodDtype):
            times = pd.PeriodIndex(values) if isinstance(values.dtype, pd.PeriodDtype) else pd.DatetimeIndex(values)
            if self.calendar is None and isinstance(times.dtype, pd.PeriodDtype | pd.DatetimeTZDtype):
                self.calendar = times.dtype
            return {"values": write_times(times)}
        if (numeric := _as_numbers(values.to_numpy())) is not None:
            return {"values": numeric}
        texts = [None if is_missing else str(cell) for cell, is_missing in zip(values, values.isna(), strict=True)]
        # In a file NA is a missing value. Here it is a label, such as Namibia's.
        if "NA" in texts and not any(text and text[-1].isdigit() for text in texts):
            return self._cells(pd.Categorical(texts))
        return {"values": texts}


def _check_times(index: pd.DatetimeIndex | pd.PeriodIndex) -> None:
    if index.hasnans:
        raise InputError(f"Row {index.isna().argmax() + 1} of the index has no time (NaT). Give it one, or drop the row.")
    if isinstance(index, pd.DatetimeIndex) and np.any(index.microsecond):
        warn("The index has fractions of a second. The rows keep their order, but their times are rounded in the results.")


def _is_numeric(dtype: Any) -> bool:
    return dtype.kind in "biuf"


def _join(key: tuple[object, ...]) -> str:
    return " ".join(map(str, key))


def _as_array(name: str, value: Any) -> np.ndarray:
    if isinstance(value, np.ma.MaskedArray):
        value = value.tolist()  # What is masked becomes None.
    try:
        # As objects, a NaN among strings stays a NaN.
        array = np.asarray(value)
        return np.asarray(value, dtype=object) if array.dtype.kind == "U" else array
    except ValueError:
        raise InputError(f"The rows of {name!r} are not equally long. Fill the short ones with NaN.") from None


def _as_numbers(flat: np.ndarray) -> list[Any] | None:
    """None unless each value is a real number, a boolean or missing."""
    if _is_numeric(flat.dtype):
        return list((flat.astype(float) if flat.dtype.kind == "f" else flat).tolist())
    if flat.dtype.kind != "O":
        return None
    cells: list[Any] = []
    for cell, is_missing in zip(flat, pd.isna(flat), strict=True):
        if not (is_missing or isinstance(cell, numbers.Real | Decimal | np.bool_)):
            return None
        cells.append(None if is_missing else int(cell) if isinstance(cell, numbers.Integral) else float(cell))
    return cells
