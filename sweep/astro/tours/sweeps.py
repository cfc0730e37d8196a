"""The forward sweeps of a chunk's tours, which share their legs and their common beginnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dvsweep.kernels.tours.lattice.all_legs import tabulate
from dvsweep.kernels.tours.lattice.states import (
    ARRIVAL_ROWS,
    REACHED,
    STATE_COLUMNS,
    Effort,
    Layer,
    finish_layer,
    new_layer,
)
from dvsweep.kernels.tours.lattice.sweep import extend_states
from dvsweep.kernels.tours.lattice.tables import fill_states
from dvsweep.kernels.tours.nodes import BODY, DATE, DEPTH, LONGEST, SHORTEST, STEP, Itinerary

from ...formats.tdb import DAY
from ...inputs.chunk_inputs import ChunkInputs
from ..ephemeris.select import body_states
from .caches import LAYERS, LEG_TABLES, ephemeris_key

LATTICE_EPOCH = 10_957.5  # J2000, in days since 1970
PAGE = 32  # dates of a lattice whose legs are cached together
SPAN = 1500.0  # days: a table's longest leg is rounded up to this, so that sweeps can share it
ROUNDING = 50.0  # days: and a sweep's horizon to this
STEPS_AHEAD = 3  # a sweep goes so much further, since a date's steep arcs depend on the next date

Table = tuple[np.ndarray, np.ndarray]  # as `tabulate` returns it
Tables = Iterator[tuple[Table, tuple[int, int]]]


def days_ahead(flybys: np.ndarray) -> np.ndarray:
    """Return how far beyond its arrival each cell's sweep may read the planets' states."""
    return (STEPS_AHEAD * flybys[..., STEP] + ROUNDING).sum(axis=-1)


def lattice_between(step: float, first: float, last: float) -> range:
    """Return the numbers of a lattice's dates between two days."""
    return range(
        math.ceil((first - LATTICE_EPOCH) / step), math.floor((last - LATTICE_EPOCH) / step) + 1
    )


def lattice_dates(step: float, numbers: range) -> np.ndarray:
    """Return a set of dates from a lattice, whose states are yet to be filled in."""
    dates = np.empty((len(numbers), 7))
    dates[:, 0] = LATTICE_EPOCH + step * np.arange(numbers.start, numbers.stop)
    return dates


def first_number(step: float, dates: np.ndarray) -> int:
    """Return the number on its lattice of the first of some dates."""
    return round((dates[0, 0] - LATTICE_EPOCH) / step)


@dataclass(frozen=True)
class Sweeper:
    """Finds the states at a tour's flybys, and keeps them for other cells."""

    given: ChunkInputs
    has_burns: bool
    effort: Effort

    def layer(self, itinerary: Itinerary, horizon: float) -> Layer:
        """Return the states at the itinerary's last node, at least as far as the day `horizon`."""
        arrays = itinerary.nodes.tobytes(), itinerary.launcher.tobytes()
        key = ephemeris_key(self.given), self.has_burns, self.effort, arrays
        found = LAYERS.get(key)
        if found and found[0] >= horizon:
            return found[1]
        layer = self.sweep(itinerary, horizon := ROUNDING * math.ceil(horizon / ROUNDING))
        LAYERS.put(key, (horizon, layer), layer)
        return layer

    def sweep(self, itinerary: Itinerary, horizon: float) -> Layer:
        """Compute the states at the itinerary's last node, from those at the node before."""
        nodes = itinerary.nodes
        if len(nodes) == 1:
            root = np.zeros((1, STATE_COLUMNS), np.float32)
            root[0, REACHED], arrivals = nodes[0, DATE], np.zeros((ARRIVAL_ROWS, 1))
            return Layer(root, arrivals, self.dates_of(itinerary, 0.0, 0.0), np.arange(2))
        node = nodes[-1]
        horizon += STEPS_AHEAD * node[STEP]
        before = self.layer(itinerary._replace(nodes=nodes[:-1]), horizon)
        days = before.dates[:, 0] if len(before.dates) else [horizon]
        last = min(days[-1] + node[LONGEST] + node[STEP], horizon)
        dates = self.dates_of(itinerary, days[0] + node[SHORTEST] - node[STEP], last)
        grown = new_layer(len(dates), self.effort.states)
        if len(dates) and len(before.dates):
            for table, offsets in self.tables(nodes, before.dates, dates):
                extend_states(itinerary, before, table, offsets, grown, self.effort)
        return finish_layer(before, grown, dates, node)

    def dates_of(self, itinerary: Itinerary, first: float, last: float) -> np.ndarray:
        """Return the last node's fixed date, or else its lattice between two days."""
        node = itinerary.nodes[-1]
        if node[STEP]:
            dates = lattice_dates(node[STEP], lattice_between(node[STEP], first, last))
        else:
            dates = np.full((1, 7), node[DATE])
        fill_states(itinerary, len(itinerary.nodes) - 1, dates)
        return dates

    def tables(self, nodes: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Tables:
        """Yield the tables of legs between two sets of dates, and their offsets in those sets."""
        start, end = nodes[-2:]
        if not (start[STEP] and end[STEP]):
            yield tabulate(nodes, starts, ends, self.has_burns), (0, 0)
            return
        first, first_end = first_number(start[STEP], starts), first_number(end[STEP], ends)
        for page in range(first // PAGE, (first + len(starts) - 1) // PAGE + 1):
            days = ends[-1, 0] - (LATTICE_EPOCH + page * PAGE * start[STEP])
            if days >= 0:
                table, number = self.page(nodes[-2:], page, min(days + end[STEP], end[LONGEST]))
                yield table, (page * PAGE - first, number - first_end)

    def page(self, nodes: np.ndarray, page: int, days: float) -> tuple[Table, int]:
        """Return the legs of at least so many days from one page of a lattice.

        The second result is the number of the date that their END counts from.
        """
        start, end = nodes
        lattices = start[BODY], start[STEP], end[:DEPTH].tobytes()
        key = ephemeris_key(self.given), self.has_burns, page, lattices
        found = LEG_TABLES.get(key)
        if found and found[0] >= days:
            return found[1:]
        longest = min(math.ceil(days / SPAN + 0.2) * SPAN, end[LONGEST])
        starts = lattice_dates(start[STEP], range(page * PAGE, (page + 1) * PAGE))
        numbers = lattice_between(end[STEP], starts[0, 0], starts[-1, 0] + longest + end[STEP])
        ends = lattice_dates(end[STEP], numbers)
        for node, dates in ((start, starts), (end, ends)):
            dates[:, 1:] = body_states(self.given, node[BODY], DAY * dates[:, 0]).T
        table = tabulate(nodes, starts, ends, self.has_burns)
        LEG_TABLES.put(key, (longest, table, numbers.start), table)
        return table, numbers.start
