"""The exceptions and warnings of the package."""

import inspect
import warnings


class PointMassError(Exception):
    """The base of the package's exceptions."""


class InputError(PointMassError, ValueError):
    """The model, the data, an argument or the run cannot be used.

    `file`, `line` and `column` give the place, counted from 1, or are None. In a frame, `line` is the row.
    """

    def __init__(self, message: str, file: str | None = None, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line, self.column = file, line, column


class EngineError(PointMassError, RuntimeError):
    """The engine cannot be found, or failed through no fault of the input."""


class PointMassWarning(UserWarning):
    """Something in the model, the data or a result is in doubt."""


class VerdictWarning(PointMassWarning):
    """The draws of a fit are not yet to be trusted."""


def warn(message: str, category: type[PointMassWarning] = PointMassWarning) -> None:
    """Warns at the user's own line, however deep in the package the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
