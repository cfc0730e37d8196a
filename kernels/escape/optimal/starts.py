"""Where the descents of a search begin: at prototypes, and near escapes that are already known."""

import math

import numpy as np

from ... import burns
from ...chains.coasts import END, TILT, UP
from ...chains.to_variables import change_of_velocity, departure_variables, set_coast_variables
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import atan2
from ...numerics.quasirandom import draw, draw_signed
from ...optimizer.model_table import Kit
from ...optimizer.multistart import copy_point
from ...optimizer.warm_starts import fill_nearest
from ..types import Case, Mount
from ..warm_starts import features_of
from .model import DEPARTURE, FOLLOWS, LEGS, SIDE, SWIVEL, TIP, WAY
from .plane_geometry import target_from

LEAPS = -0.3, -0.08, 0.08, 0.3


@noalloc_kernel
def set_prototypes(
    kit: Kit, case: Case, mount: Mount, turn: tuple[float, float], starts: np.ndarray
) -> int:
    """Fill `starts` with those for the orbit as turned by (SWIVEL, TIP). Gives their number."""
    x, y, z = target_from(mount, *turn) if mount.swivels + mount.tips else case[2:5]
    features = features_of(Case(case.e, case.vinf, x, y, z, *case[5:]))
    count, longitude = fill_nearest(kit.warm_starts, features, starts), atan2(y, x)
    for number in range(count):
        start = starts[number]
        start[DEPARTURE] += longitude if start[FOLLOWS] > 0 else 0.0
        start[SWIVEL], start[TIP] = turn
        for leg in range(3 if z < 0 else 0):
            start[LEGS + 4 * leg + TILT] *= -1
    return count


@inline_kernel
def split_of(case: Case, table: np.ndarray, burn: int, index: int) -> tuple[float, float]:
    """The share of the burn that comes first, and the angle between its two parts."""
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
def set_like(start: np.ndarray, case: Case, table: np.ndarray, legs: int, index: int) -> None:
    """The escape in a table of burns. If that has a burn too few, one becomes two a little apart.

    `index` picks which, and how.
    """
    burn, share, gap = legs + 2, 1.0, 0.0
    if len(table) == legs:
        burn = index % legs
        share, gap = split_of(case, table, burn, index)
    early, late = gap * (1 - share), gap * share
    anomaly = table[0, burns.SWEEP] - (early if burn == 0 else 0.0)
    start[DEPARTURE], start[SIDE], place = departure_variables(
        case.e, case.u_max, case.u_min, anomaly
    )
    for number in range(legs):
        source = number if number <= burn else number - 1
        part = share if number == burn else 1 - share if number == burn + 1 else 1.0
        sweep = gap if number == burn else table[source + 1, burns.SWEEP]
        sweep -= early if number == burn - 1 else late if number == burn + 1 else 0.0
        limits = case.u_max, case.later_u_min if number else case.u_min
        change = change_of_velocity(table[source], part)
        place = set_coast_variables(start[LEGS + 4 * number :], place, change, sweep, limits)


@noalloc_kernel
def set_neighbours(starts: np.ndarray, optimum: np.ndarray, legs: int) -> int:
    """Starts for the optima that often lie beside this one. Gives their number."""
    count = len(LEAPS) + 3 * (legs - 1)
    for index in range(count):
        copy_point(optimum, starts[index])
    # A descent can stick where the last burn is opposite the target, between the two ways round.
    for index, leap in enumerate(LEAPS):
        starts[index, LEGS + 4 * (legs - 1) + END] += leap
        starts[index, WAY] = 0.0
    # Optima come in pairs about an apoapsis: reflect a burn, the climb after it, or both.
    for index in range(count - len(LEAPS)):
        start, (leg, which) = starts[len(LEAPS) + index], divmod(index, 3)
        start[LEGS + 4 * leg + END] *= -1 if which != 0 else 1
        start[LEGS + 4 * (leg + 1) + UP] *= -1 if which != 1 else 1
    return count
