"""A fit, and all that can be asked of it."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ._arrays import Layout
from ._data import Data, DataFile
from ._engine import Call, as_flags
from ._errors import InputError, VerdictWarning, warn
from ._folder import RunFolder
from ._report import Report
from ._tables import from_records, read_draws, read_npy, read_table
from ._times import Calendar
from ._verdict import Verdict

_SHOWN = ["mean", "sd", "q2.5", "q50", "q97.5", "rhat", "ess_bulk"]
_MOST_ROWS = 20


@dataclass(frozen=True)
class Settings:
    """What a fit passes on to the calls that follow it, and the run's folder does not keep."""

    threads: int | None
    progress: bool | None
    calendar: Calendar = None


class Fit:
    """The result of `pointmass.fit`, `pointmass.open` or `pointmass.resume`. It is not made directly."""

    def __init__(self, folder: RunFolder, settings: Settings, found: dict[str, Any], axes: bytes, has_npy: bool) -> None:
        self._folder, self._settings, self._found, self._axes, self._has_npy = folder, settings, found, axes, has_npy
        self._identity = folder.identity()
        self._filters: dict[tuple[str | None, int | None], dict[str, pd.DataFrame]] = {}

    @property
    def folder(self) -> Path:
        """The run's folder. Unless `out` named it, it is deleted with this object."""
        return self._folder.path

    @property
    def seed(self) -> int:
        """The seed that gives these draws again."""
        return int(self._found["seed"])

    @property
    def verdict(self) -> Verdict:
        """Whether the draws can be trusted."""
        found = self._found["verdict"]
        return Verdict(found["trust"], found["headline"], tuple(found["findings"]), found["advice"], found["suggested_draws"])

    def summary(self) -> pd.DataFrame:
        """The columns of summary.csv, indexed by names such as `x[3]`."""
        return from_records(self._found["variables"], self._settings.calendar)

    def to_arviz(self, *, log_likelihood: bool = False, posterior_predictive: bool = False) -> xr.DataTree:
        """The draws and the observations, in the form that ArviZ 1 takes. It does not need ArviZ itself.

        `log_likelihood` adds the group that `arviz.loo` needs, and `posterior_predictive` adds replicates of the data.
        """
        with self._call() as call:
            path = self.folder / "draws.npy"
            if not (self._has_npy and path.exists()):
                path = call.scratch / "draws.npy"
                call.run("export", str(self.folder), *as_flags(format="npy", out=path))
            values, columns = read_npy(path)
            draws = self._layout.draws(values[..., 1:], columns[1:])
            stats = self._layout.draws(values[..., :1], columns[:1]).rename({columns[0]: "lp"})
            left_out = (self._folder.manifest() or {})["settings"].get("left_out")
            if left_out is None:
                groups = {"posterior": draws, "sample_stats": stats, "observed_data": self._layout.observed()}
            else:
                drawn = [name for name in left_out if name in draws]
                groups = {"prior": draws.drop_vars(drawn), "sample_stats_prior": stats, "prior_predictive": draws[drawn]}
            extras = {
                "log_likelihood": log_likelihood and "loglik",
                "posterior_predictive": posterior_predictive and "predictive",
            }
            for group, command in extras.items():
                if command:
                    call.run(command, str(self.folder))
                    groups[group] = self._layout.draws(*read_draws(self.folder / f"{command}.csv"))
        return xr.DataTree.from_dict({name: group for name, group in groups.items() if group.data_vars})

    def forecast(
        self,
        steps: int,
        future: "Data | None" = None,
        *,
        quantiles: Sequence[float] | None = None,
        along: str | None = None,
        seed: int | None = None,
    ) -> pd.DataFrame:
        """The states and observations of the next `steps` times, with the columns of forecast.csv.

        `future` has the covariates at those times. `along` names the subscript that is time, if that is not clear.
        """
        with self._call() as call:
            data = self._later_data(future, call, "future")
            listed = None if quantiles is None else ",".join(map(str, quantiles)) or None
            flags = as_flags(steps=steps, quantiles=listed, along=along, seed=seed, no_report=True)
            call.run("forecast", str(self.folder), *data.arguments, *flags)
        return self._table("forecast")

    def filtered(self, *, along: str | None = None, seed: int | None = None) -> pd.DataFrame:
        """Each state given the data up to its time, with the columns of filtered.csv."""
        return self._filter(along, seed)["filtered"].copy()

    def residuals(self, *, along: str | None = None, seed: int | None = None) -> pd.DataFrame:
        """Each observation against its forecast from the earlier ones, with the columns of residuals.csv.

        `attrs["findings"]` lists what they show to be wrong with the model.
        """
        return self._filter(along, seed)["residuals"].copy()

    def hindcast(
        self, last: int | None = None, *, steps: int = 1, along: str | None = None, seed: int | None = None
    ) -> pd.DataFrame:
        """Forecasts from each of the `last` origins, which see no later data, with the columns of hindcast.csv.

        `attrs["scores"]` has their scores for each variable and step.
        """
        found = self._assess("hindcast", last=last, steps=steps, along=along, seed=seed, no_report=True)
        return self._table("hindcast", found)

    def evidence(self, *, seed: int | None = None) -> "pd.Series[float]":
        """The log of the marginal likelihood, `log_evidence`, and its standard error, `se`."""
        found = self._assess("evidence", seed=seed)
        evidence = pd.Series({key: found[key] for key in ("log_evidence", "se")}, dtype=float)
        evidence.attrs["method"] = found["method"]
        return evidence

    def update(
        self, data: "Data", *, seed: int | None = None, out: str | os.PathLike[str] | None = None, overwrite: bool = False
    ) -> "Fit":
        """A new fit to the old data and these rows, which may be new or revised. This fit is not changed."""
        with self._call() as call:
            rows, folder = self._later_data(data, call, "data"), RunFolder(out)
            if not rows.arguments:
                raise InputError("There are no data to add. For more draws, call pointmass.resume(fit, draws=...).")
            settings = replace(self._settings, calendar=self._settings.calendar or rows.calendar)
            flags = as_flags(out=folder.path, seed=seed, overwrite=overwrite)
            return sample(call, ["update", str(self.folder), *rows.arguments, *flags], folder, settings)

    def report(self) -> Report:
        """The report, with any forecast, residuals and hindcasts so far. It is also written to the run's folder."""
        with self._call() as call:
            call.run("report", str(self.folder), *as_flags(threads=self._settings.threads))
        return Report((self.folder / "report.html").read_text(encoding="utf-8"))

    def __repr__(self) -> str:
        summary, found = self.summary(), self._found
        variables = pd.Series([name.partition("[")[0] for name in summary.index], index=summary.index)
        # Scalars and short arrays come first, as far as there is room.
        sizes = variables.value_counts(sort=False).sort_values(kind="stable")
        is_shown = sizes.cumsum() <= _MOST_ROWS
        lines = [
            f"PointMass fit: {found['chains']} x {found['draws_per_chain']:,} draws, seed {self.seed}"
            + ("" if found["complete"] else " (unfinished)")
        ]
        if is_shown.any():
            shown = summary.loc[variables.isin(sizes.index[is_shown]), _SHOWN].rename_axis(None)
            lines.append(
                shown.to_string(float_format="{:.4g}".format, formatters={"rhat": "{:.3f}".format, "ess_bulk": "{:.0f}".format})
            )
        if not is_shown.all():
            lines.append("Also in summary(): " + ", ".join(f"{name} ({size:,})" for name, size in sizes[~is_shown].items()))
        return "\n".join([*lines, repr(self.verdict)])

    @cached_property
    def _layout(self) -> Layout:
        return Layout(json.loads(self._axes), self._settings.calendar)

    def _call(self) -> Call:
        self._require_unchanged()
        return Call(self._settings.progress)

    def _require_unchanged(self) -> None:
        identity = self._folder.identity()
        if identity is None:
            raise InputError(f"The run in {self.folder} is gone. To keep a run, give `out` to pointmass.fit().")
        if identity != self._identity:
            raise InputError(
                f"The run in {self.folder} has been extended or overwritten since this fit was made. "
                "Use the newer fit, or pointmass.open()."
            )

    def _later_data(self, data: "Data | None", call: Call, name: str) -> DataFile:
        return DataFile(data, call.scratch / name, may_be_years=self._layout.has_years)

    def _assess(self, command: str, **options: Any) -> dict[str, Any]:
        with self._call() as call:
            flags = as_flags(**options, threads=self._settings.threads, json=True)
            return dict(json.loads(call.run(command, str(self.folder), *flags)))

    def _filter(self, along: str | None, seed: int | None) -> dict[str, pd.DataFrame]:
        if (along, seed) not in self._filters:
            found = self._assess("filter", along=along, seed=seed, no_report=True)
            self._filters[along, seed] = {name: self._table(name, found) for name in ("filtered", "residuals")}
        return self._filters[along, seed]

    def _table(self, name: str, found: dict[str, Any] | None = None) -> pd.DataFrame:
        table = read_table(self.folder / f"{name}.csv", self._settings.calendar)
        table.attrs.update(found or {})
        return table


def sample(call: Call, arguments: list[str], folder: RunFolder, settings: Settings) -> Fit:
    """Runs a command that samples into a folder. If it is cut short, the folder stays, even a temporary one."""
    try:
        return load(call, [*arguments, "--npy", "--no-report"], folder, settings)
    except (InputError, Warning):
        raise
    except BaseException as cause:
        if folder.manifest() is not None:
            folder.keep()
            cause.add_note(f"The draws so far are kept. To go on: pointmass.resume({str(folder.path)!r})")
        raise


def load(call: Call, arguments: list[str], folder: RunFolder, settings: Settings) -> Fit:
    """Runs a command that ends with the summary of a run."""
    axes = call.scratch / "axes.json"
    found = json.loads(call.run(*arguments, *as_flags(threads=settings.threads, json=True, axes=axes)))
    fit = Fit(folder, settings, found, axes.read_bytes(), has_npy="--npy" in arguments)
    if not found["complete"]:
        warn(f"{fit.verdict!r}\n  To finish the run, unless it is still going: fit = pointmass.resume(fit)", VerdictWarning)
    elif fit.verdict.trust != "good":
        draws = fit.verdict.suggested_draws
        warn(
            repr(fit.verdict) + (f"\n  To extend it: fit = pointmass.resume(fit, draws={draws})" if draws else ""), VerdictWarning
        )
    return fit
