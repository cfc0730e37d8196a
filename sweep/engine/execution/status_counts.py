"""Cells by status over a whole run, for its one warning."""

import logging
import math
from dataclasses import dataclass, field

from dvsweep.kernels.status import NAMES

from ...errors import CellWarning, warn
from ..jobs.job import Job
from ..jobs.task import Piece
from ..optimize.objective import OUTSIDE

log = logging.getLogger("dvsweep")


@dataclass
class Tally:
    counts: list[int] = field(default_factory=lambda: [0] * (OUTSIDE + 1))
    reason: tuple[float, str] = (math.inf, "")  # from the earliest chunk that has one
    outside: int = 0  # as in a `Piece`
    reused: int = 0

    def add(self, piece: Piece) -> None:
        self.counts = [a + b for a, b in zip(self.counts, piece.counts, strict=True)]
        self.reason = min(self.reason, (piece.index, piece.reason)) if piece.reason else self.reason
        self.outside, self.reused = self.outside + piece.outside, self.reused + piece.reused

    def report(self, job: Job) -> None:
        """A bound that bites is no fault, so alone it gives no warning."""
        total, outside = sum(self.counts), self.counts[OUTSIDE]
        if job.earlier:  # at a level that shows with no handler set up
            log.warning("reused %d of %d cells from %s", self.reused, total, job.earlier.name)
        failed = {name: n for name, n in zip(NAMES[1:], self.counts[1:OUTSIDE], strict=True) if n}
        if failed:
            by_status = ", ".join(f"{n} {name}" for name, n in failed.items())
            summary = f"{sum(failed.values())} of {total} cells have no value: {by_status}"
            summary += f"; {outside} more are outside the bounds" * bool(outside)
            examples = [
                f"For one, {text}" for text in job.fields.remarks or [self.reason[1]] if text
            ]
            warn(". ".join([summary, *examples]), CellWarning)
        elif job.goal.bounds:
            log.info("%d of %d cells are outside the bounds", outside, total)
