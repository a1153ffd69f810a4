"""Bayesian state-space models written in BUGS. Start with `pointmass.fit(model, data)`."""

from ._calls import compare, fit, resume
from ._calls import open as open  # Not in __all__, so that a star import leaves the built-in alone.
from ._errors import EngineError, InputError, PointMassError, PointMassWarning, VerdictWarning
from ._fit import Fit
from ._report import Report
from ._verdict import Verdict

__version__ = "0.2.0"

__all__ = [
    "EngineError",
    "Fit",
    "InputError",
    "PointMassError",
    "PointMassWarning",
    "Report",
    "Verdict",
    "VerdictWarning",
    "compare",
    "fit",
    "resume",
]
