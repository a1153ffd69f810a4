"""The functions that make and compare fits."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ._data import Data, DataFile
from ._engine import Call, as_argument, as_flags
from ._errors import InputError
from ._fit import Fit, Settings, load, sample
from ._folder import RunFolder


def fit(
    model: str | os.PathLike[str],
    data: "Data | None" = None,
    *,
    seed: int | None = None,
    chains: int | None = None,
    draws: int | None = None,
    warmup: int | None = None,
    thin: int | None = None,
    until_ess: int | None = None,
    monitor: str | Sequence[str] | None = None,
    init: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    long: str | Sequence[str] | None = None,
    join: str | Sequence[str] | None = None,
    set: str | Sequence[str] | None = None,
    prior_only: bool = False,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    flags: Sequence[str] = (),
) -> Fit:
    """Samples a model's posterior, and warns unless the verdict is good.

    Args:
        model: BUGS code, or the path of a file that holds it.
        data: A DataFrame, a dict of arrays, an xarray Dataset or a path, or a list of those. NaN is missing.
        seed: Fixes the draws. By default it is random, and kept as `Fit.seed`.
        chains: The number of chains. By default 4.
        draws: The draws to keep of each chain. By default 1,000, and a rough fit then goes on and thins to that many.
        warmup: Iterations of each chain for tuning. By default the sampler chooses.
        thin: Iterations for each draw kept. By default 1, or more if the fit is rough and its length is not set.
        until_ess: Go on until the chains agree and every effective sample size is at least this.
        monitor: What to keep, such as "x[2:5]". By default, the stochastic unknowns and scalar deterministic nodes.
        init: Starting values: one dict for all chains, or one for each. None are needed.
        long: Makes an array from a long table, as in "count[site,year]".
        join: Aligns several tables by this column.
        set: Makes data from other data, as in "y=flow" or "y=cbind(north,south)".
        prior_only: Leave the observations out, and draw them too.
        out: The folder for the run. By default it is temporary, and is deleted with the fit.
        overwrite: Replace the run that is in that folder.
        threads: The most threads to use, here and in the fit's methods. The draws do not depend on it.
        progress: Whether to show a bar, here and in the fit's methods. By default, in a terminal or a notebook.
        flags: Further options of the command, such as ["--sampler", "pgas"].

    Raises:
        InputError: The model, the data or an argument cannot be used.
        EngineError: The engine cannot be found, or failed.
    """
    if isinstance(flags, str):
        raise InputError(f"`flags` must be a list of words, such as {flags.split()}.")
    with Call(progress) as call:
        source, given = _model_argument(model, call.scratch), DataFile(data, call.scratch / "data")
        starts = [] if init is None else init if isinstance(init, list | tuple) else [init]
        files = [DataFile(own, call.scratch / f"init-{chain}") for chain, own in enumerate(starts, 1)]
        if len(starts) > 1 and not all(len(file.arguments) == 1 for file in files):
            raise InputError("Each chain in `init` needs some starting values. NaN leaves a value to the sampler.")
        folder = RunFolder(out)
        options = [
            *as_flags(seed=seed, chains=chains, draws=draws, warmup=warmup, thin=thin, until_ess=until_ess, monitor=monitor),
            *as_flags(init=[path for file in files for path in file.arguments], long=long, join=join, set=set),
            *as_flags(prior_only=prior_only, out=folder.path, overwrite=overwrite),
        ]
        arguments = ["fit", source, *given.arguments, *options, *map(str, flags)]
        return sample(call, arguments, folder, Settings(threads, progress, given.calendar))


def open(folder: str | os.PathLike[str], *, threads: int | None = None, progress: bool | None = None) -> Fit:
    """The fit in a run's folder, finished or not, whether Python, R or the command made it."""
    run = RunFolder(folder)
    with Call(progress) as call:
        return load(call, ["summary", str(run.path)], run, Settings(threads, progress))


def resume(
    run: Fit | str | os.PathLike[str], draws: int | None = None, *, threads: int | None = None, progress: bool | None = None
) -> Fit:
    """Finishes an interrupted run, or extends one to `draws` a chain in all. Use the result in place of the earlier fit."""
    folder, settings = (run._folder, run._settings) if isinstance(run, Fit) else (RunFolder(run), Settings(None, None))
    settings = replace(
        settings,
        threads=settings.threads if threads is None else threads,
        progress=settings.progress if progress is None else progress,
    )
    with Call(settings.progress) as call:
        return sample(call, ["resume", str(folder.path), *as_flags(draws=draws)], folder, settings)


def compare(
    *fits: Fit | Mapping[str, Fit], last: int | None = None, steps: int = 1, along: str | None = None, seed: int | None = None
) -> pd.DataFrame:
    """The evidence and the hindcast scores of fits to the same observations, with each one's difference from the best.

    The rows are named after the runs' folders, or else "fit 1", "fit 2" and so on. To name them yourself, give a dict.
    """
    named: list[tuple[str, Fit]] = []
    for item in fits:
        for name, own in item.items() if isinstance(item, Mapping) else [(None, item)]:
            if not isinstance(own, Fit):
                raise InputError(f"compare() takes fits, or a dict of them, not {type(own).__name__}. See pointmass.open().")
            own._require_unchanged()
            named.append((name or (f"fit {len(named) + 1}" if own._folder.is_temporary else own.folder.name), own))
    if len(named) < 2:
        raise InputError("compare() needs at least two fits.")
    names, settings = {str(own.folder): name for name, own in named}, named[0][1]._settings
    with Call(settings.progress) as call:
        call.rename({str(own.folder): str(name) for name, own in named if own._folder.is_temporary})
        options = as_flags(last=last, steps=steps, along=along, seed=seed, threads=settings.threads, json=True, no_report=True)
        found = json.loads(call.run("compare", *(str(own.folder) for _, own in named), *options))
    return pd.DataFrame.from_records(found["runs"], index="run").rename(index=names).astype(float)


def _model_argument(model: str | os.PathLike[str], scratch: Path) -> str:
    if isinstance(model, str) and ("{" in model or "\n" in model) and not os.path.isfile(model):
        path = scratch / "model.bug"
        path.write_bytes(model.encode())
        return str(path)
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"The model must be BUGS code or a path, not {type(model).__name__}. The data come second.")
    return as_argument(model)
