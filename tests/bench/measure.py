"""Runs commands in turn and takes medians."""

import ctypes
import os
import resource
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

PR_SET_CHILD_SUBREAPER = 36


class Command(NamedTuple):
    words: Sequence[str | Path]
    exit_codes: Sequence[int] = (0,)
    threads: int = 1


class Cost(NamedTuple):
    """Seconds, and what the last run printed."""

    cpu: float
    wall: float
    output: str


def adopt_orphans() -> None:
    """Why3 does not wait for the server that runs its provers. Their time counts only if this process does."""
    if ctypes.CDLL(None, use_errno=True).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
        raise OSError(ctypes.get_errno(), "cannot adopt orphaned processes")


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: Command) -> Cost:
    environment = os.environ | {"RAYON_NUM_THREADS": str(command.threads)}
    cpu, wall = _cpu_of_children(), time.perf_counter()
    done = subprocess.run(command.words, capture_output=True, text=True, env=environment)
    wall = time.perf_counter() - wall
    with suppress(ChildProcessError):
        while True:
            os.wait()
    if done.returncode not in command.exit_codes:
        line = " ".join(map(str, command.words))
        raise SystemExit(f"`{line}` exited with {done.returncode}\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return Cost(_cpu_of_children() - cpu, wall, done.stdout)


def in_turn(rounds: int, *commands: Command) -> list[Cost]:
    """The median cost of each command. Each round runs them all, so that they meet the same machine."""
    costs = zip(*([run(command) for command in commands] for _ in range(rounds)), strict=True)
    return [Cost(median(c.cpu for c in runs), median(c.wall for c in runs), runs[-1].output) for runs in costs]


def peak_bytes(command: Command, scratch: Path) -> int:
    """Measured by GNU time, because a child of this process would start with Python's own peak."""
    report = scratch / "peak"
    run(command._replace(words=["time", "--format=%M", f"--output={report}", *command.words]))
    return int(report.read_text().split()[-1]) * 1024
