"""Finds the pointmass command."""

import os
import shutil
from pathlib import Path

from ._errors import EngineError

_NAME = "pointmass.exe" if os.name == "nt" else "pointmass"


def find_engine() -> str:
    """The one that POINTMASS names; else the wheel's own, the one on the PATH, or the .NET tool."""
    if named := os.environ.get("POINTMASS"):
        path = Path(named).expanduser()
        candidates = [path, path / _NAME, shutil.which(named)]
        problem = f"POINTMASS is {named!r}, which is neither the pointmass command nor its folder."
    else:
        tool = Path(os.path.expanduser("~"), ".dotnet", "tools", _NAME)
        candidates = [Path(__file__).parent / "engine" / _NAME, shutil.which("pointmass"), tool]
        problem = (
            "The pointmass command was not found. Install the wheel for this platform, which has it inside, "
            "or put the command on the PATH, or set POINTMASS to its path."
        )
    for candidate in candidates:
        if candidate is not None and os.path.isfile(candidate):
            return os.path.abspath(candidate)
    raise EngineError(problem)
