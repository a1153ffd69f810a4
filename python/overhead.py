"""Prints the CPU seconds of the command's fit, and of the same fit from Python up to its summary and its draws for ArviZ."""

import os
import statistics
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import pointmass
from pointmass._locate import find_engine

NILE = Path(__file__).parents[1] / "examples" / "nile"


def seconds(work, *arguments):
    """Of this process, and of its children."""
    before = np.array(os.times())
    work(*arguments)
    spent = np.array(os.times()) - before
    return spent[:2].sum(), spent[2:4].sum()


def by_command(folder):
    options = ["--seed", "1", "--out", folder / "run", "--overwrite", "--no-report"]
    subprocess.run([find_engine(), "fit", NILE / "model.bug", folder / "data.csv", *options], check=True, capture_output=True)


def by_package(frame):
    fit = pointmass.fit(NILE / "model.bug", frame, seed=1, progress=False)
    fit.summary()
    assert fit.to_arviz().posterior["x"].size == 4000 * len(frame)


def measure(frame, repeats):
    with tempfile.TemporaryDirectory() as name:
        frame.to_csv(Path(name, "data.csv"))
        rows = [(seconds(by_command, Path(name))[1], *seconds(by_package, frame)) for _ in range(repeats)]
    command, client, engine = map(statistics.median, zip(*rows, strict=True))
    print(f"{len(frame):,} states: command {command:.2f} s; from Python, engine {engine:.2f} s and client {client:.2f} s")
    print(f"  the client's first call {rows[0][1]:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", pointmass.VerdictWarning)
    measure(pd.read_csv(NILE / "data.csv", index_col="year"), repeats=9)
    steps, noise = np.random.default_rng(1).normal(size=(2, 2500))
    measure(pd.DataFrame({"y": 1000 + 38 * steps.cumsum() + 123 * noise}, index=pd.date_range("2020", periods=2500)), repeats=5)
