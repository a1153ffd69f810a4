"""The folder of a run: the user's own, or a temporary one that lasts as long as its fits."""

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any

from ._errors import InputError


class RunFolder:
    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self._removal = None
        if path is None:
            path = tempfile.mkdtemp(prefix="pointmass-run-")
            self._removal = weakref.finalize(self, shutil.rmtree, path, ignore_errors=True)
        elif not os.fspath(path):
            raise InputError("The path of a run's folder cannot be empty.")
        self.path = Path(path).expanduser().absolute()

    @property
    def is_temporary(self) -> bool:
        return self._removal is not None and self._removal.alive

    def keep(self) -> None:
        if self._removal is not None:
            self._removal.detach()

    def manifest(self) -> dict[str, Any] | None:
        """None if the folder holds no run."""
        try:
            return dict(json.loads((self.path / "run.json").read_bytes()))
        except (OSError, ValueError):
            return None

    def identity(self) -> list[Any] | None:
        """What decides the draws. It changes when the run is overwritten or extended."""
        manifest = self.manifest()
        return None if manifest is None else [manifest.get(key) for key in ("seed", "settings", "inputs")]
