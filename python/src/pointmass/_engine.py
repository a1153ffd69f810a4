"""Runs the command under its protocol, and turns the events into a progress bar, warnings and exceptions."""

import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from ._errors import EngineError, InputError, warn
from ._locate import find_engine
from ._progress import ProgressBar

_STOP_SECONDS = 7  # The engine gives its chains 5.
_SWITCHES = {"json", "no_report", "overwrite", "prior_only"}
_KEYWORDS = {
    *("along", "chains", "draws", "init", "join", "last", "long", "monitor", "out", "overwrite", "prior-only"),
    *("quantiles", "seed", "set", "steps", "thin", "threads", "until-ess", "warmup"),
}


def as_flags(**values: Any) -> list[str]:
    """Options from keywords. A list repeats its option, and None is left out."""
    flags: list[str] = []
    for name, value in values.items():
        option = "--" + name.replace("_", "-")
        if name in _SWITCHES:
            flags += [option] if value else []
        elif value is not None:
            items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
            flags += [word for item in items for word in (option, str(item))]
    return flags


def as_argument(path: str | os.PathLike[str]) -> str:
    text = os.path.expanduser(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


class Call:
    """One use of the engine, with a scratch folder for the files that go in and come out."""

    def __init__(self, progress: bool | None) -> None:
        self._progress = progress
        self._temporary = tempfile.TemporaryDirectory(prefix="pointmass-", ignore_cleanup_errors=True)
        # A model in a file called model.bug takes the name of its folder.
        self.scratch = Path(self._temporary.name, "model")
        self.scratch.mkdir()
        self._names: dict[str, str] = {}
        # A run remembers where its data came from, so a message may name the scratch folder of an earlier call.
        stem = str(self.scratch.parent.with_name("pointmass-"))
        self._scratches = re.compile(re.escape(stem) + r"(\w+[/\\]model[/\\]|run-\w+[/\\](?=model\.bug))")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._temporary.cleanup()

    def rename(self, names: Mapping[str, str]) -> None:
        """Has messages give these names in place of paths that mean nothing to the user."""
        self._names.update(names)

    def run(self, *arguments: str) -> str:
        """Gives the standard output."""
        engine = find_engine()
        output = self.scratch / "output"
        status, events, stray = self._watch([engine, "--protocol", "1", *arguments], output)
        for event in events:
            # The verdict is warned of once, when the fit is made.
            if event["type"] == "warning" and event.get("code") != "verdict":
                warn(self._reword(event))
        if status == 0:
            return output.read_text(encoding="utf-8")
        if status == 2 and not events:
            raise EngineError(f"{engine} is older than this package. Install the engine that came with it.")
        errors = [event for event in events if event["type"] == "error"]
        message = "\n".join([*map(self._reword, errors), *stray])
        if status == 2 and errors:
            file = errors[0].get("file")
            raise InputError(message, file and self._shorten(file), errors[0].get("line"), errors[0].get("column"))
        raise EngineError(f"The engine ended with status {status}. {message}".strip())

    def _watch(self, command: list[str], output: Path) -> tuple[int, list[dict[str, Any]], list[str]]:
        bar, events, stray = ProgressBar(self._progress), list[dict[str, Any]](), list[str]()
        with _start(command, output) as process:
            try:
                for line in process.stderr or ():
                    if (event := _parse(line)) is None:
                        stray.append(line.decode(errors="replace").rstrip())
                    elif event["type"] == "progress":
                        bar.show(event)
                    else:
                        events.append(event)
                return process.wait(), events, stray
            finally:
                _stop(process)
                bar.clear()

    def _shorten(self, text: str) -> str:
        for path in sorted(self._names, key=len, reverse=True):
            text = text.replace(path, self._names[path])
        return self._scratches.sub("", text)

    def _reword(self, event: dict[str, Any]) -> str:
        """The engine's advice names its own options, which here are keywords."""
        message: str = event["message"]
        if event.get("code") == "usage":
            message = message.split("\n")[0]
        for option in sorted(event.get("options", []), key=lambda option: -len(option["text"])):
            name, value = option["name"], option.get("value")
            if name in _KEYWORDS:
                given = "" if value is None else f"={value if value.isdigit() else repr(value)}"
                message = message.replace(option["text"], f"`{name.replace('-', '_')}{given}`")
            elif name == "by":
                message = message.replace(option["text"], f"`groupby({'' if value is None else repr(value)})`")
        return self._shorten(message)


def _start(command: list[str], output: Path) -> subprocess.Popen[bytes]:
    no_window = 0
    if sys.platform == "win32":
        no_window = subprocess.CREATE_NO_WINDOW
    with output.open("wb") as file:
        try:
            return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file, stderr=subprocess.PIPE, creationflags=no_window)
        except OSError as error:
            raise EngineError(f"Cannot start {command[0]}: {error.strerror}. Is it the engine for this platform?") from error


def _parse(line: bytes) -> dict[str, Any] | None:
    try:
        event = json.loads(line)
    except ValueError:
        return None
    return event if isinstance(event, dict) and "type" in event else None


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Lets the chains save their state. A second interrupt kills the engine, and the run survives that too."""
    try:
        if process.poll() is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(b"stop\n", timeout=_STOP_SECONDS)
    finally:
        process.kill()
