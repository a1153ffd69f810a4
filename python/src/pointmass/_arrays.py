"""Columns of draws as labelled arrays, in the groups that ArviZ reads."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from ._times import Calendar, read_times

_Axis: TypeAlias = "tuple[str, pd.Index[Any]]"


class Layout:
    """The variables of a fit with their axes, as the engine's --axes gives them."""

    def __init__(self, axes: dict[str, Any], calendar: Calendar) -> None:
        self._variables = {variable["name"]: variable for variable in axes["variables"]}
        self._calendar = calendar

    @property
    def has_years(self) -> bool:
        return any(axis.get("name") == "year" for variable in self._variables.values() for axis in variable["axes"])

    def draws(self, values: np.ndarray, columns: Sequence[str]) -> xr.Dataset:
        """From chains by draws by columns, which have names such as x[2,1]."""
        group = _Group(self._variables, {"chain": values.shape[0], "draw": values.shape[1]})
        start = 0
        for name, own in itertools.groupby(columns, key=lambda column: column.partition("[")[0]):
            elements = list(own)
            self._add(group, name, values[..., start : start + len(elements)], elements)
            start += len(elements)
        return group.to_dataset()

    def observed(self) -> xr.Dataset:
        group = _Group(self._variables, {})
        for name, variable in self._variables.items():
            if "observed" in variable:
                values = np.array(variable["observed"], dtype=float)
                places = np.flatnonzero(~np.isnan(values))
                subscripts = np.unravel_index(places, variable["dimensions"] or 1, order="F")
                elements = [f"{name}[{','.join(map(str, own))}]" for own in (np.transpose(subscripts) + 1).tolist()]
                self._add(group, name, values[places], elements)
        return group.to_dataset()

    def _add(self, group: "_Group", name: str, values: np.ndarray, elements: list[str]) -> None:
        """A whole variable keeps its shape. Gaps are left out and not filled, since loo would count them as observations."""
        variable = self._variables.get(name, {"dimensions": [], "axes": []})
        shape = variable["dimensions"]
        axes = [self._axis(name, number, axis, shape[number]) for number, axis in enumerate(variable["axes"])]
        if len(elements) == math.prod(shape) and not any(":" in element for element in elements):
            group.add(name, values.reshape([*values.shape[:-1], *shape], order="F"), axes)
            return

        subscripts = [element.partition("[")[2][:-1].split(",") for element in elements]
        along = []
        for number, (heading, labels) in enumerate(axes):
            # A vector with one law, as in y[4,1:3], is one observation, and has no place along that axis.
            if all(own[number].isdigit() for own in subscripts):
                along.append((heading, labels[[int(own[number]) - 1 for own in subscripts]]))
        if len(along) == 1:
            group.add(name, values, along)
        else:
            [dimension] = group.add(name, values, [(f"{name}_element", pd.Index(elements))])
            for heading, labels in dict(along).items():
                group.describe(dimension, f"{name}_{heading.removeprefix(f'{name}_')}", labels)

    def _axis(self, variable: str, number: int, axis: dict[str, Any], extent: int) -> _Axis:
        # A slash would part the path of a group.
        unnamed, heading = f"{variable}_dim_{number}", axis.get("name", "").replace("/", "_").replace(" and ", "_")
        if "labels" not in axis:
            return unnamed, pd.RangeIndex(1, extent + 1)
        if not axis["is_time"]:
            return heading or unnamed, _read_labels(axis["labels"])
        # ArviZ's summary and plots fail on periods and on time zones.
        times = read_times(axis["labels"], self._calendar)
        if isinstance(times, pd.PeriodIndex):
            times = times.to_timestamp()
        elif isinstance(times, pd.DatetimeIndex) and times.tz is not None:
            are_dates = all(" " not in (label or "") for label in axis["labels"])
            times = times.tz_localize(None) if are_dates else times.tz_convert(None)
        return heading or "time", times


class _Group:
    """One group's arrays. Axes share a dimension if they have the same name and labels."""

    def __init__(self, variables: Iterable[str], leading: dict[str, int]) -> None:
        self._taken = {*variables, "chain", "draw"}
        self._leading = list(leading)
        self._coords: dict[str, Any] = {name: np.arange(extent) for name, extent in leading.items()}
        self._labels: dict[str, tuple[pd.Index[Any], str]] = {}
        self._arrays: dict[str, Any] = {}

    def add(self, name: str, values: np.ndarray, axes: list[_Axis]) -> list[str]:
        dimensions: list[str] = []
        for heading, labels in axes:
            dimensions.append(self._dimension(name, heading, labels, dimensions))
        self._arrays[name] = ([*self._leading, *dimensions], values)
        return dimensions

    def describe(self, dimension: str, name: str, labels: "pd.Index[Any]") -> None:
        self._coords[name] = (dimension, labels.to_numpy())

    def to_dataset(self) -> xr.Dataset:
        return xr.Dataset(self._arrays, self._coords, attrs={"inference_library": "pointmass"})

    def _dimension(self, variable: str, heading: str, labels: "pd.Index[Any]", others: list[str]) -> str:
        numbered = (f"{heading}_{variable}_{number}" for number in itertools.count(2))
        for name in itertools.chain([heading, f"{heading}_{variable}"], numbered):
            known = self._labels.get(name)
            if known is not None and known[0].equals(labels) and known[1] not in others:
                return known[1]
            if name not in self._taken:
                break
        self._taken.add(name)
        if labels.is_unique and not labels.hasnans:
            dimension = name
            self._coords[name] = labels.to_numpy()
        else:
            # ArviZ selects by the index, which must name each place once.
            dimension = f"{name}_index"
            self._coords[dimension] = np.arange(1, len(labels) + 1)
            self.describe(dimension, name, labels)
        self._labels[name] = (labels, dimension)
        return dimension


def _read_labels(labels: list[str | None]) -> "pd.Index[Any]":
    """Plots 101 and 205 are numbers again, but 007 stays as it is spelt."""
    are_whole = all(label and label.isdecimal() and str(int(label)) == label for label in labels)
    return pd.Index([int(label or 0) for label in labels] if are_whole else labels)
