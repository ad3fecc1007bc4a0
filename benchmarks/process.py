"""Whole tegen processes, timed from outside as a user would."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import tegen
from benchmarks.networks import ROOT

MODES = ("mt", "rsvp")
SMALL_INVENTORY = ROOT / "inventories/abilene/inventory.yaml"


class RunFailedError(Exception):
    """A measured command did not finish its work."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int
    processor_seconds: float


def output_of(*command: str | Path, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, env=os.environ | (env or {})
    )
    if done.returncode:
        words = " ".join(map(str, command))
        raise RunFailedError(f"{words} exited with {done.returncode}:\n{done.stderr[-2000:]}")
    return done.stdout


def run_tegen(*arguments: str | Path, env: dict[str, str] | None = None) -> Usage:
    stopwatch = (sys.executable, Path(__file__).with_name("stopwatch.py"))
    seconds, peak, processor = output_of(
        *stopwatch, sys.executable, "-m", "tegen", *arguments, env=env
    ).split()
    return Usage(float(seconds), int(peak), float(processor))


def time_build(
    inventory: Path, mode: str, runs: int = 1, env: dict[str, str] | None = None
) -> Usage:
    """The median time and highest memory of default builds, each into a new folder."""
    usages = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory(prefix="tegen-build-") as folder:
            output = Path(folder, "out")
            usages.append(run_tegen("build", inventory, "-o", output, "--mode", mode, env=env))
    return Usage(
        statistics.median(usage.seconds for usage in usages),
        max(usage.peak_bytes for usage in usages),
        statistics.median(usage.processor_seconds for usage in usages),
    )


def warm_up() -> None:
    """Fills numba's cache, and Python's as an install does: no timing includes compiling."""
    compileall.compile_dir(Path(tegen.__file__).parent, quiet=1)
    for mode in MODES:
        time_build(SMALL_INVENTORY, mode)
