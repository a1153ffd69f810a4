"""One line of progress that is rewritten, which a terminal and a notebook both show."""

import math
import sys
import time
from typing import Any

_STAGES = {"warmup": "Warming up", "summary": "Summarising"}
_WIDTH = 30
_PATIENCE_SECONDS = 0.7


class ProgressBar:
    """With `wanted` None, it shows only if someone is watching and the work is not over at once."""

    def __init__(self, wanted: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._start = -math.inf if wanted else time.monotonic() + _PATIENCE_SECONDS if wanted is None and is_watched else math.inf
        self._length = 0

    def show(self, event: dict[str, Any]) -> None:
        if time.monotonic() >= self._start:
            fraction, left = event["fraction"] or 0, event["seconds_left"]
            stage = _STAGES.get(event["stage"], event["stage"].capitalize())
            line = f"[{'=' * int(_WIDTH * fraction):{_WIDTH}}] {int(100 * fraction):3}% {stage}"
            if left is not None:
                line += ", {}:{:02} left".format(*divmod(math.ceil(left), 60))
            self._length = max(self._length, len(line))
            print("\r" + line.ljust(self._length), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._length:
            print("\r" + " " * self._length + "\r", end="", file=sys.stderr, flush=True)
            self._length = 0
