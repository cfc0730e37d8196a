"""The starting points of a search: stored optima, and variations of an escape already found."""

import math

import numpy as np

from ... import burns
from ...chains.coasts import DOWN, END, TILT, UP
from ...chains.to_variables import change_of_velocity, departure_variables, set_coast_variables
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2, wrap
from ...numerics.quasirandom import draw, draw_signed
from ...optimizer.model_table import CompiledModel
from ...optimizer.multistart import copy_point
from ...optimizer.warm_starts import UNIT, fill_nearest
from ..types import FreeOrientation, ScaledEscape
from ..warm_starts import features_of
from .model import DEPARTURE, FIRST_COAST, FOLLOWS_TARGET, INCLINATION_VAR, RAAN_VAR, SIDE, WAY
from .plane_geometry import target_from

END_OFFSETS = -0.3, -0.08, 0.08, 0.3
# A neighbour burns at least so many radians from an apoapsis, and makes this share of the climb.
OFF_APOAPSIS, OFF_THE_LIMIT = 0.15, 0.95


@noalloc_kernel
def fill_warm_starts(
    model: CompiledModel,
    case: ScaledEscape,
    free_orientation: FreeOrientation,
    angle_vars: tuple[float, float],
    starts: np.ndarray,
) -> int:
    """Fill `starts` with the stored optima of the most similar cases, and return their number.

    `angle_vars` holds the values of RAAN_VAR and INCLINATION_VAR.
    """
    x, y, z = (
        target_from(free_orientation, *angle_vars)
        if free_orientation.raan_is_free + free_orientation.inclination_is_free
        else case[2:5]
    )
    features = features_of(ScaledEscape(case.e, case.vinf, x, y, z, *case[5:]))
    count, longitude = fill_nearest(model.warm_starts, features, starts), atan2(y, x)
    for number in range(count):
        start = starts[number]
        start[DEPARTURE] += longitude if start[FOLLOWS_TARGET] > 0 else 0.0
        start[RAAN_VAR], start[INCLINATION_VAR] = angle_vars
        for coast in range(3 if z < 0 else 0):
            start[FIRST_COAST + 4 * coast + TILT] *= -1
    return count


@noalloc_kernel
def snap_to_limits(starts: np.ndarray, coast_count: int) -> None:
    """Undo the rounding of each stored variable that puts an apse on a radius limit.

    It would take a descent many steps to undo. A tiny offset is left, so that it can still leave.
    """
    for start in starts:
        for first in range(FIRST_COAST, FIRST_COAST + 4 * coast_count, 4):
            for slot in (first + DOWN, first + UP):
                if abs(abs(start[slot]) - math.pi / 2) < UNIT / 2:
                    start[slot] = math.copysign(math.pi / 2 + 3e-5, start[slot])


@inline_kernel
def choose_split(
    case: ScaledEscape, table: np.ndarray, burn: int, index: int
) -> tuple[float, float]:
    """Return a way to split a burn: the share that comes first, and the angle between the parts."""
    share, gap = 0.05 + 0.9 * draw(index, 1), 0.8 * draw_signed(index, 2)
    share = share * 0.5 if burn == len(table) - 1 else share  # the first part must not escape
    if case.max_time < math.inf:  # a negative gap is nearly a whole turn
        spare = case.max_time
        for number in range(len(table)):
            spare -= table[number, burns.COAST]
        rate = table[burn, burns.TRANSVERSE_IN] / table[burn, burns.RADIUS]
        gap = abs(gap) * min(1.0, max(spare, 0.1 * case.max_time) * rate)
    return share, gap


@noalloc_kernel
def set_start_from_table(
    start: np.ndarray, case: ScaledEscape, table: np.ndarray, coast_count: int, index: int
) -> None:
    """Set `start` to the escape in a table of burns.

    If the table has one burn too few for `coast_count`, one of its burns is split in two. `index`
    chooses which burn, and how.
    """
    burn, share, gap = coast_count + 2, 1.0, 0.0
    if len(table) == coast_count:
        burn = index % coast_count
        share, gap = choose_split(case, table, burn, index)
    early, late = gap * (1 - share), gap * share
    anomaly = table[0, burns.SWEEP] - (early if burn == 0 else 0.0)
    start[DEPARTURE], start[SIDE], place = departure_variables(
        case.e, case.u_max, case.u_min, anomaly
    )
    for number in range(coast_count):
        source = number if number <= burn else number - 1
        part = share if number == burn else 1 - share if number == burn + 1 else 1.0
        sweep = gap if number == burn else table[source + 1, burns.SWEEP]
        sweep -= early if number == burn - 1 else late if number == burn + 1 else 0.0
        limits = case.u_max, case.later_u_min if number else case.u_min
        change = change_of_velocity(table[source], part)
        place = set_coast_variables(start[FIRST_COAST + 4 * number :], place, change, sweep, limits)


@noalloc_kernel
def fill_neighbours(starts: np.ndarray, optimum: np.ndarray, coast_count: int) -> int:
    """Fill `starts` with points near the optima that often lie beside this one.

    Return their number.
    """
    count = len(END_OFFSETS) + 4 * (coast_count - 1)
    for index in range(count):
        copy_point(optimum, starts[index])
    # A descent can stick where the last burn is opposite the target, between the two ways round.
    for index, offset in enumerate(END_OFFSETS):
        starts[index, FIRST_COAST + 4 * (coast_count - 1) + END] += offset
        starts[index, WAY] = 0.0
    # Optima come in pairs about an apoapsis: reflect a burn, the climb after it, both or neither.
    # A descent also sticks exactly at an apoapsis on max_radius, so move away from that.
    for index in range(count - len(END_OFFSETS)):
        start, (coast, which) = starts[len(END_OFFSETS) + index], divmod(index, 4)
        end, up = FIRST_COAST + 4 * coast + END, FIRST_COAST + 4 * (coast + 1) + UP
        past_apoapsis = wrap(start[end]) - math.pi
        past_apoapsis = math.copysign(max(abs(past_apoapsis), OFF_APOAPSIS), past_apoapsis)
        start[end] = math.pi + (-past_apoapsis if which & 1 else past_apoapsis)
        start[up] = math.asin(OFF_THE_LIMIT * math.sin(start[up])) * (-1 if which & 2 else 1)
    return count
