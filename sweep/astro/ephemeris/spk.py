"""Heliocentric states in ICRF axes, from SPK files that are read together."""

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dvsweep.kernels.cruise.interpolation import BEFORE, NODES, PAGE

from ...formats.tdb import DAY
from .interpolation import days_of, flat, interpolated_states
from .spk_files import SpkFile, evaluate_segment
from .spk_validation import SegmentSummary

SUN = 10
J2000 = 946_728_000.0  # in seconds since 1970
MOST_LINKS = 20  # between a body and the Sun; more means that the segments form a loop
# Interpolation is checked at the fraction PROBE of each day, which no moon's period divides. If the
# relative error in position or velocity exceeds TOLERANCE, that day is evaluated exactly.
PROBE, TOLERANCE = 0.4321, np.array([1e-9, 2e-8])
WEIGHTS = [
    np.prod([(BEFORE + PROBE - k) / (j - k) for k in range(NODES) if k != j]) for j in range(NODES)
]


class SegmentLink(NamedTuple):
    """One segment of an SPK file, as a step from a body towards the Sun."""

    path: Path
    segment: SegmentSummary
    sign: int  # -1 if it is followed backwards, from its centre to the Sun

    @property
    def center(self) -> int:
        """The NAIF number of the body that this step leads to."""
        return self.segment.center if self.sign > 0 else SUN


class Ephemeris:
    """A set of SPK files. As in SPICE, a later file or segment overrides an earlier one."""

    def __init__(self, files: tuple[SpkFile, ...]) -> None:
        self.names = " and ".join(file.path.name for file in files)
        self.links: dict[int, list[SegmentLink]] = {}
        segments = [(file.path, segment) for file in files for segment in file.summaries]
        for path, segment in segments:
            if segment.body == SUN:
                self.links.setdefault(segment.center, []).insert(0, SegmentLink(path, segment, -1))
        for path, segment in segments:
            if segment.body != SUN:
                self.links.setdefault(segment.body, []).insert(0, SegmentLink(path, segment, 1))
        self.page = functools.lru_cache(maxsize=20_000)(self.page_of_states)

    def chain(self, body: int) -> set[int]:
        """Return the body and every centre from which its position is measured, on any date."""
        bodies = {body}
        while more := {link.center for b in bodies for link in self.links.get(b, ())} - bodies:
            bodies |= more
        return bodies

    def has(self, body: int) -> bool:
        """Return whether a chain of segments links this body to the Sun."""
        return body != SUN and SUN in self.chain(body)

    def span(self, body: int) -> tuple[float, float]:
        """Return the first and last dates of a body's own segments, in seconds since 1970."""
        starts, ends = zip(*(link.segment[:2] for link in self.links[body]), strict=True)
        return min(starts) + J2000, max(ends) + J2000

    def exact(self, body: int, times: np.ndarray, depth: int = 0) -> np.ndarray:
        """Return a heliocentric state for each time in seconds from J2000, without interpolation.

        A row is NaN if no chain of segments covers its time.
        """
        states = np.full((times.size, 6), 0.0 if body == SUN else np.nan)
        is_left = np.full(times.size, body != SUN and depth < MOST_LINKS)
        for link in self.links.get(body, ()):
            inside = is_left & (times >= link.segment.start) & (times <= link.segment.end)
            if inside.any():
                own = link.sign * evaluate_segment(link.path, link.segment, times[inside])
                states[inside] = own + self.exact(link.center, times[inside], depth + 1)
                is_left &= ~inside
        return states

    def page_of_states(self, body: int, page: int) -> np.ndarray:
        """Return a body's daily states for a page,
        with a column that is NaN where interpolation fails.
        """
        times = days_of(page) * DAY - J2000
        nodes, starts = self.exact(body, times), times[BEFORE:][:PAGE]
        probes = self.exact(body, starts + PROBE * DAY)
        errors = sum(weight * nodes[j:][:PAGE] for j, weight in enumerate(WEIGHTS)) - probes
        error, size = (np.linalg.norm(each.reshape(-1, 2, 3), axis=2) for each in (errors, probes))
        is_smooth = (error <= TOLERANCE * size).all(axis=1)
        links = (link for each in self.chain(body) for link in self.links.get(each, ()))
        seams = np.array([end for link in links for end in link.segment[:2]])
        is_smooth &= ~((seams[:, None] >= starts) & (seams[:, None] < starts + DAY)).any(axis=0)
        doubts = np.pad(np.where(is_smooth, 0.0, np.nan), (BEFORE, NODES - 1 - BEFORE))
        return np.column_stack([nodes, doubts])

    def states(self, bodies: list[int], which: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """Return the states of `bodies[which]` at these seconds since 1970,
        or NaN outside the files.
        """
        states = interpolated_states(
            lambda n, page: self.page(bodies[n], page), which, len(bodies), seconds
        )
        rows, shape = states.reshape(6, -1), states.shape[1:]
        if (doubtful := np.flatnonzero(np.isnan(rows[0]))).size:
            owners, times = flat(which, shape)[doubtful], flat(seconds, shape)[doubtful] - J2000
            for owner in np.unique(owners):
                distinct, places = np.unique(times[owners == owner], return_inverse=True)
                rows[:, doubtful[owners == owner]] = self.exact(bodies[int(owner)], distinct)[
                    places
                ].T
        return states


@functools.lru_cache(maxsize=8)
def ephemeris_of(files: tuple[SpkFile, ...]) -> Ephemeris:
    """Return the `Ephemeris` of these files, reusing it so that its pages stay cached."""
    return Ephemeris(files)
