"""Half an ellipse from an apsis of one orbit to an apsis of another.

Each end comes as (radius, sqrt(radius), escape speed, the orbit's own speed), worked out on the
inputs' own axes, which leaves one square root and one division to each cell. `pace` is
pi / sqrt(8 mu). Between ellipses there are two routes, and the cheaper is taken.
"""

import math

from ..compiler.jit import inline_kernel, lean_kernel
from ..status import OK, Cell
from .plane_change import NO_BURN, split_plane_change, turning_cost


@inline_kernel
def transfer_speeds(ends: tuple[float, ...]) -> tuple[float, float]:
    """v = sqrt(2 mu / r1) sqrt(r2 / (r1 + r2)) at departure, and likewise on arrival."""
    r1, root1, escape1, _, r2, root2, escape2, _ = ends
    shared = 1 / math.sqrt(r1 + r2)
    return escape1 * root2 * shared, escape2 * root1 * shared


@inline_kernel
def coplanar(pace: float, ends: tuple[float, ...]) -> tuple[float, ...]:
    leaving, arriving = transfer_speeds(ends)
    dv1, dv2, major_axis = abs(leaving - ends[3]), abs(ends[7] - arriving), ends[0] + ends[4]
    return dv1 + dv2, dv1, dv2, pace * major_axis * math.sqrt(major_axis), 0.0, 0.0


@lean_kernel
def inclined(pace: float, angle: float, ends: tuple[float, ...]) -> tuple[float, ...]:
    flat = coplanar(pace, ends)
    if angle == 0:
        return flat
    leaving, arriving = transfer_speeds(ends)
    first, second = (ends[3], leaving), (arriving, ends[7])
    turn1, turn2, _ = split_plane_change(first, second, NO_BURN, angle)
    dv1, dv2 = turning_cost(first, turn1), turning_cost(second, turn2)
    return dv1 + dv2, dv1, dv2, flat[3], turn1, turn2


@inline_kernel
def one_route_cell(pace: float, *ends: float) -> Cell:
    return OK, coplanar(pace, ends)


@inline_kernel
def two_route_cell(pace: float, *ends: float) -> Cell:
    first, second = coplanar(pace, ends[:8]), coplanar(pace, ends[8:])
    return OK, second if second[0] < first[0] else first


@lean_kernel
def inclined_cell(pace: float, angle: float, *ends: float) -> Cell:
    first = inclined(pace, angle, ends[:8])
    second = first if ends[:8] == ends[8:] else inclined(pace, angle, ends[8:])
    return OK, second if second[0] < first[0] else first
