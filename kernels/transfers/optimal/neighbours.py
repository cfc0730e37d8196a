"""Starting points made from a known transfer, by splitting a burn or reordering the burns.

Every orbit is closed, so a burn can just as well be made one revolution later. Small burns nearly
commute, and each order of them is a separate local optimum of nearly the same cost.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...chains.to_variables import PolarState, change_of_velocity
from ...compiler.jit import noalloc_kernel
from ...numerics.elementary import atan2, hypot, wrap
from ...numerics.quasirandom import draw, draw_signed
from .geometry import RelativeGeometry
from .start_builders import ArcOutline, set_departure, set_first_coast, set_last_arc
from .starts import SLIGHT
from .types import ScaledTransfer

ORDERS = (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)


class PartialBurn(NamedTuple):
    """A change of velocity, and where it is made."""

    angle: float  # flown from the initial periapsis
    change: PolarState


@noalloc_kernel
def part_of(table: np.ndarray, burn: int, share: float, delay: float) -> PartialBurn:
    """Return a share of one of a table's burns, made `delay` radians later."""
    angle = delay
    for number in range(burn + 1):
        angle += table[number, burns.SWEEP]
    return PartialBurn(angle, change_of_velocity(table[burn], share))


@noalloc_kernel
def set_impulses(
    start: np.ndarray,
    case: ScaledTransfer,
    geometry: RelativeGeometry,
    impulses: tuple[PartialBurn, ...],
) -> None:
    """Set `start` to three burns. The last is whatever is needed to reach the final orbit."""
    first, middle, last = impulses
    (axes, place), sweep = set_departure(start, case, first.angle), wrap(middle.angle - first.angle)
    axes, (u, radial, along) = set_first_coast(start, case, axes, place, first.change, sweep)
    radial, along, normal = radial + middle.change[0], along + middle.change[1], middle.change[2]
    step = ArcOutline(atan2(normal, along), wrap(last.angle - middle.angle), 1.0)
    set_last_arc(start, case, geometry, axes, (u, radial, hypot(along, normal)), step)


@noalloc_kernel
def set_reordered(
    start: np.ndarray,
    case: ScaledTransfer,
    geometry: RelativeGeometry,
    table: np.ndarray,
    index: int,
) -> None:
    """Set `start` to a three-burn transfer with its burns in the order ORDERS[index]."""
    a, b, c = ORDERS[index]
    whole = part_of(table, a, 1.0, 0.0), part_of(table, b, 1.0, 0.0), part_of(table, c, 1.0, 0.0)
    set_impulses(start, case, geometry, whole)


@noalloc_kernel
def set_split(
    start: np.ndarray,
    case: ScaledTransfer,
    geometry: RelativeGeometry,
    table: np.ndarray,
    index: int,
) -> None:
    """Set `start` to a two-burn transfer with one burn split in two.

    Depending on `index`, the parts are close together, or one is very small and may be anywhere.
    """
    # splitting the higher burn gains more often
    higher = int(table[1, burns.RADIUS] > table[0, burns.RADIUS])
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
    set_impulses(start, case, geometry, (other, early, late) if burn else (early, late, other))
