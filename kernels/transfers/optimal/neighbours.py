"""Starts made from a transfer that is already known: its burns split, or in another order.

Every orbit is closed, so a burn can as well be made a turn later. Slight burns nearly commute, and
each order of them is an optimum of its own, at nearly the same cost.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...chains.to_variables import PolarState, change_of_velocity
from ...compiler.jit import noalloc_kernel
from ...numerics.elementary import atan2, hypot, wrap
from ...numerics.quasirandom import draw, draw_signed
from .geometry import Pair
from .start_builders import Step, set_departure, set_first_leg, set_last_arc
from .starts import SLIGHT
from .types import Case

ORDERS = (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)


class Impulse(NamedTuple):
    angle: float  # flown from the initial periapsis
    change: PolarState


@noalloc_kernel
def part_of(table: np.ndarray, burn: int, share: float, delay: float) -> Impulse:
    angle = delay
    for number in range(burn + 1):
        angle += table[number, burns.SWEEP]
    return Impulse(angle, change_of_velocity(table[burn], share))


@noalloc_kernel
def set_impulses(start: np.ndarray, case: Case, pair: Pair, impulses: tuple[Impulse, ...]) -> None:
    """The last of the three makes up for whatever the others leave."""
    first, middle, last = impulses
    (axes, place), sweep = set_departure(start, case, first.angle), wrap(middle.angle - first.angle)
    axes, (u, radial, along) = set_first_leg(start, case, axes, place, first.change, sweep)
    radial, along, normal = radial + middle.change[0], along + middle.change[1], middle.change[2]
    step = Step(atan2(normal, along), wrap(last.angle - middle.angle), 1.0)
    set_last_arc(start, case, pair, axes, (u, radial, hypot(along, normal)), step)


@noalloc_kernel
def set_reordered(start: np.ndarray, case: Case, pair: Pair, table: np.ndarray, index: int) -> None:
    a, b, c = ORDERS[index]
    whole = part_of(table, a, 1.0, 0.0), part_of(table, b, 1.0, 0.0), part_of(table, c, 1.0, 0.0)
    set_impulses(start, case, pair, whole)


@noalloc_kernel
def set_split(start: np.ndarray, case: Case, pair: Pair, table: np.ndarray, index: int) -> None:
    """Three burns from two: one becomes two a little apart, or gives up a slight one anywhere."""
    higher = int(table[1, burns.RADIUS] > table[0, burns.RADIUS])  # which more often gains by it
    burn = higher if index % 3 else 1 - higher
    share, gap = 0.05 + 0.9 * draw(index, 1), 0.8 * draw_signed(index, 2)
    if index % 2:
        share, gap = SLIGHT if share < 0.5 else 1 - SLIGHT, math.pi * draw_signed(index, 2)
    if case.max_time < math.inf and index % 4 < 2:  # a negative gap is nearly a whole turn
        spare = max(case.max_time - table[1, burns.COAST], 0.1 * case.max_time)
        rate = table[burn, burns.TRANSVERSE_IN] / table[burn, burns.RADIUS]
        gap = abs(gap) * min(1.0, spare * rate)
    early = part_of(table, burn, share, gap * (share - 1))
    late, other = part_of(table, burn, 1 - share, gap * share), part_of(table, 1 - burn, 1.0, 0.0)
    set_impulses(start, case, pair, (other, early, late) if burn else (early, late, other))
