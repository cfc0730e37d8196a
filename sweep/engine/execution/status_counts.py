"""Counting a run's cells by status, so that it gives a single warning."""

import logging
import math
from collections import Counter
from dataclasses import dataclass, field

from dvsweep.kernels.status import NAMES

from ...errors import CellWarning, warn
from ...inputs.chunk_inputs import COUNT
from ..jobs.job import Job
from ..jobs.task import ChunkResult
from ..optimize.objective import OUTSIDE

log = logging.getLogger("dvsweep")


@dataclass
class StatusCounts:
    """The number of cells with each status so far, and one example of a fault."""

    by_status: list[int] = field(default_factory=lambda: [0] * (OUTSIDE + 1))
    reason: tuple[float, str] = (math.inf, "")  # from the earliest chunk that has one
    outside: int = 0  # as in `ChunkResult`
    reused: int = 0
    cautions: Counter[str] = field(default_factory=Counter)

    def add(self, chunk: ChunkResult) -> None:
        self.by_status = [a + b for a, b in zip(self.by_status, chunk.counts, strict=True)]
        self.reason = min(self.reason, (chunk.index, chunk.reason)) if chunk.reason else self.reason
        self.outside, self.reused = self.outside + chunk.outside, self.reused + chunk.reused
        self.cautions.update(dict(chunk.cautions))

    def report(self, job: Job) -> None:
        """Warn if any cells have no value.

        Cells that only break a bound are logged, with no warning.
        """
        total, outside = sum(self.by_status), self.by_status[OUTSIDE]
        if job.reused_result:  # at a level that shows with no handler set up
            log.warning("reused %d of %d cells from %s", self.reused, total, job.reused_result.name)
        for message, count in sorted(self.cautions.items()):
            warn(message.replace(COUNT, f"{count} of {total} cells"))
        failed = {
            name: n for name, n in zip(NAMES[1:], self.by_status[1:OUTSIDE], strict=True) if n
        }
        if failed:
            listing = ", ".join(f"{n} {name}" for name, n in failed.items())
            summary = f"{sum(failed.values())} of {total} cells have no value: {listing}"
            summary += f"; {outside} more are outside the bounds" * bool(outside)
            examples = [
                f"For example, {text}" for text in job.resolved.remarks or [self.reason[1]] if text
            ]
            warn(". ".join([summary, *examples]), CellWarning)
        elif job.objective.bounds:
            log.info("%d of %d cells are outside the bounds", outside, total)
