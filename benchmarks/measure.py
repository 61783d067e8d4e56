"""Timing on a noisy machine: the contenders take turns, and each one's median time counts."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parents[1]
LOYALTY = ROOT / "specs/loyalty_all_methods.yaml"
REPUTATION = ROOT / "specs/corporate_reputation.yaml"
IN_STAGES = ROOT / "specs/reputation_in_stages.yaml"


class Finding(NamedTuple):
    what: str
    measured: str
    target: str
    met: bool


def take_turns(*contenders: Callable[[], object], rounds: int = 21) -> list[float]:
    seconds: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds):
        for of_contender, contender in zip(seconds, contenders, strict=True):
            started = perf_counter()
            contender()
            of_contender.append(perf_counter() - started)
    return list(map(median, seconds))


def plsmga(*arguments: object) -> str:
    command = [sys.executable, "-m", "plsmga", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def time_and_memory(*arguments: object) -> tuple[float, float]:
    """Seconds for a command of plsmga, and the peak MB of its largest process."""
    started, peak = perf_counter(), 0.0
    process = psutil.Popen([sys.executable, "-m", "plsmga", *map(str, arguments)], stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.Error, OSError):
            peak = max(peak, *map(_peak_bytes, [process, *process.children(recursive=True)]))
        with suppress(psutil.TimeoutExpired):
            if code := process.wait(0.05):
                raise SystemExit(f"plsmga {arguments} ended with {code}")
            return perf_counter() - started, peak / 1e6


def _peak_bytes(process: psutil.Process) -> int:
    """Linux keeps the true peak; elsewhere the samples must do."""
    status = Path(f"/proc/{process.pid}/status")
    peaks = [line for line in status.read_text().splitlines() if line.startswith("VmHWM")] if status.exists() else []
    return int(peaks[0].split()[1]) * 1024 if peaks else process.memory_info().rss
