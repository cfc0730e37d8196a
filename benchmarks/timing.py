"""How things are timed, and the rows that the timings become."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

COMMAND = [sys.executable, "-m", "dvsweep"]


@dataclass(frozen=True)
class Ratio:
    """One comparison. `at_least` is for a speed-up, and `at_most` for a time over a floor."""

    ours: str
    against: str
    seconds: float
    their_seconds: float
    at_least: float | None = None
    at_most: float | None = None
    on_page: bool = False  # whether docs/benchmarks.md shows it even when its goal is met

    @property
    def holds(self) -> bool:
        speed_up = self.their_seconds / self.seconds
        return speed_up >= (self.at_least or 0) and 1 / speed_up <= (self.at_most or float("inf"))

    def cells(self) -> list[str]:
        speed_up = self.their_seconds / self.seconds
        as_speed_up = self.at_most is None and speed_up >= 1
        ratio = (
            f"{figure(speed_up)}× faster" if as_speed_up else f"{figure(1 / speed_up)}× the time"
        )
        goal = (
            f"≥ {self.at_least:g}"
            if self.at_least
            else f"≤ {self.at_most:g}"
            if self.at_most
            else ""
        )
        if not self.holds and figure(1 / speed_up) == figure(self.at_most or 0):
            ratio = f"{1 / speed_up:.5g}× the time"  # three digits would seem to meet the goal
        times = duration(self.seconds), duration(self.their_seconds)
        return [
            self.ours,
            times[0],
            self.against,
            times[1],
            ratio,
            goal + " MISSED" * (not self.holds),
        ]


@dataclass(frozen=True)
class Reading:
    """A figure that is not a comparison."""

    what: str
    value: str
    holds: bool = True
    on_page: bool = False

    def cells(self) -> list[str]:
        return [self.what, self.value + " MISSED" * (not self.holds)]


def misses_text(excess: Any) -> str:
    """Describe how often, and by how much, a search's costs exceed those of a longer search."""
    return f"misses {(excess > 1e-4).sum()}; the worst excess is {excess.max():.2%}"


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def duration(seconds: float) -> str:
    units = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((pair for pair in units if seconds >= pair[0]), (1e-9, "ns"))
    return f"{figure(seconds / size)} {unit}"


def race(*runs: Callable[[], Any], rounds: int = 7) -> list[float]:
    """The best time of each, after a warm-up. They take turns, so they meet the same machine."""
    best = [float("inf")] * len(runs)
    for round_ in range(rounds + 1):
        for number, run in enumerate(runs):
            gc.disable()  # as timeit does: it would burden the peers' loops most
            start = time.perf_counter()
            kept = run()  # so that freeing it is not timed
            best[number] = min(
                best[number], time.perf_counter() - start if round_ else best[number]
            )
            del kept
            gc.enable()
    return best


def launch(command: Sequence[Any], **options: Any) -> Callable[[], Any]:
    return lambda: subprocess.run(
        list(map(str, command)), check=True, capture_output=True, **options
    )


def python(script: str) -> list[str]:
    return [sys.executable, "-c", script]
