"""The tests run the real engine, which POINTMASS names unless the package has its own."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

import pointmass


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def nile_model(repository):
    return repository / "examples" / "nile" / "model.bug"


@pytest.fixture(scope="session")
def nile_frame(nile_model):
    return pd.read_csv(nile_model.with_name("data.csv"), index_col="year")


@pytest.fixture(scope="session")
def nile(nile_model, nile_frame):
    return pointmass.fit(nile_model, nile_frame, seed=1)


@pytest.fixture
def quick():
    """A fit that is too short to trust, for a test of what goes in and comes out."""

    def fit(model, data, **options):
        with warnings.catch_warnings(action="ignore", category=pointmass.VerdictWarning):
            return pointmass.fit(model, data, **{"chains": 2, "draws": 20, "warmup": 20, "seed": 1, **options})

    return fit


@pytest.fixture
def walk():
    return """model {
      x[1] ~ dnorm(0, 0.01)
      for (t in 2:length(y)) { x[t] ~ dnorm(x[t - 1], 1) }
      for (t in 1:length(y)) { y[t] ~ dnorm(x[t], 1) }
    }"""
