"""What the benchmark scripts share: the tool, timed runs on one core, and Markdown rows."""
import json
import math
import os
import shlex
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
ROOT = TOOLS.parent.parent
EXAMPLES = ROOT / "examples"
ONE_CORE = ["taskset", "-c", os.environ.get("CORE", "0")]


@cache
def tool() -> list[str]:
    """The command that POINTMASS names, or else this checkout published as it would be installed."""
    if "POINTMASS" in os.environ:
        return shlex.split(os.environ["POINTMASS"])
    folder = ROOT / "artifacts" / "bench-tool"
    subprocess.run(["dotnet", "publish", ROOT / "src" / "PointMass.Cli", "-o", folder], check=True, stdout=sys.stderr)
    return [str(folder / "pointmass")]


def inputs(example: str | Path) -> list[Path]:
    """Of an example by its name, or of any case by its whole path."""
    return [EXAMPLES / example / "model.bug", *(EXAMPLES / example).glob("data.*")]


def timed(*command: object, environment: dict[str, str] | None = None) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command that must succeed."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, env={**os.environ, **(environment or {})})
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def ask_r(script: str, *arguments: object, environment: str | None = None) -> dict:
    """The line of JSON that one of the R scripts prints, under the system's R or that of a conda environment."""
    prefix = ["micromamba", "run", "--prefix", environment] if environment else []
    done = subprocess.run(
        [*ONE_CORE, *prefix, "Rscript", TOOLS / script, *map(str, arguments)], capture_output=True, text=True)
    lines = [line for line in done.stdout.splitlines() if line.startswith("{")]
    if not lines:
        sys.exit(f"{script} gave no result: {done.stderr[-500:]}")
    return json.loads(lines[-1])


def row(*cells: object) -> None:
    """Numbers get two significant digits, which is all that a timing has."""
    def shown(cell: object) -> str:
        if not isinstance(cell, float) or cell <= 0:
            return str(cell)
        decimals = 1 - math.floor(math.log10(cell))
        return f"{round(cell, decimals):,.{max(decimals, 0)}f}"
    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")
