"""One cell of `orbit_transfer`: its optimum, and its outputs in the caller's units."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, hypot, wrap
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...status import INFEASIBLE, OK
from .geometry import arrival_anomaly, pair_of
from .scaling import case_of, shared_band, turn_between
from .search import IDENTICAL, Posed, cheapest
from .types import Case, Setting

AT_PERIAPSIS = 1e-11  # radians, lest rounding put a burn there at 360°


class Transfer(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    impulses_used: float
    departure_anomaly: float
    arrival_anomaly: float
    iterations: float
    table: np.ndarray  # of burns, in units of `length` and `speed`
    length: float
    speed: float


@inline_kernel
def is_possible(case: Case) -> bool:
    """Whether some of each orbit lies between the radius limits."""
    top, bottom = shared_band(case)
    return max(case.u_min, top) <= case.u_max and case.u_min <= bottom


@inline_kernel
def is_downhill(setting: Setting) -> bool:
    """An order of the two orbits. Of two alike, by the turn between them, which swapping undoes."""
    initial, final = setting.initial, setting.final
    w, x, y, z = turn_between(initial.axes, final.axes)
    return (initial.periapsis, initial.e, w * z, w * x, w * y) > (
        final.periapsis,
        final.e,
        0.0,
        0.0,
        0.0,
    )


@kernel
def swapped(table: np.ndarray, anomaly: float) -> np.ndarray:
    """The same orbits in the other order, by the rest of each ellipse, from this anomaly."""
    other, last = np.empty((len(table), burns.COLUMNS)), len(table) - 1
    for number, row in enumerate(other):
        old = table[last - number]
        row[burns.SWEEP], row[burns.COAST] = anomaly, 0.0
        if number:
            later, u = table[last - number + 1], 1 / old[burns.RADIUS]
            alpha = 2 * u - hypot(old[burns.RADIAL_OUT], old[burns.TRANSVERSE_OUT]) ** 2
            row[burns.SWEEP] = TAU - later[burns.SWEEP]
            row[burns.COAST] = max(TAU / alpha**1.5 - later[burns.COAST], 0.0)
        row[burns.RADIUS], row[burns.TILT] = old[burns.RADIUS], -old[burns.TILT]
        row[burns.RADIAL_IN], row[burns.RADIAL_OUT] = old[burns.RADIAL_OUT], old[burns.RADIAL_IN]
        row[burns.TRANSVERSE_IN] = old[burns.TRANSVERSE_OUT]
        row[burns.TRANSVERSE_OUT] = old[burns.TRANSVERSE_IN]
    return other


@inline_kernel
def tidy(anomaly: float) -> float:
    return wrap(anomaly) if AT_PERIAPSIS < wrap(anomaly) < TAU - AT_PERIAPSIS else 0.0


@noalloc_kernel
def leave_first(table: np.ndarray, is_coplanar: bool) -> None:
    """Between circles, the transfer from the opposite point is as good; in one plane, from any."""
    if is_coplanar:
        table[0, burns.SWEEP] = 0.0
    elif tidy(table[0, burns.SWEEP]) > math.pi - AT_PERIAPSIS:
        table[0, burns.SWEEP] -= math.pi
        for number in range(len(table)):
            table[number, burns.TILT] *= -1


@kernel
def orbit_transfer_cell(setting: Setting, impulses: int, shelf: int) -> Transfer:
    """With no time limit it is solved uphill, so that both ways cost exactly the same."""
    mu, initial, final, limits = setting
    is_swapped = limits.max_time == math.inf and is_downhill(setting)
    first, last = (final, initial) if is_swapped else (initial, final)
    case, length = case_of(setting, first, last), first.periapsis
    posed, speed = Posed(case, pair_of(case), shelf, new_workspace()), math.sqrt(mu / length)
    table = cheapest(posed, impulses) if is_possible(case) else np.zeros((0, burns.COLUMNS))
    used = 0.0 if burns.total_dv(table) < IDENTICAL else float(len(table))
    dv = burns.total_dv(table) * speed if used else 0.0
    if is_swapped:
        table = swapped(table, arrival_anomaly(posed.pair, table))
    if len(table) and initial.e == final.e == 0:
        leave_first(table, posed.pair.is_coplanar)
    _, dv1, dv2, dv3, _, time = burns.totals(table, 1.0, speed if used else 0.0, length)
    departure = tidy(table[0, burns.SWEEP]) if len(table) else 0.0
    arrival = tidy(arrival_anomaly(pair_of(case_of(setting, initial, final)), table))
    sizes, steps = (dv, dv1, dv2, dv3, time if used else 0.0, used), posed.work[TOTAL_ITERATIONS, 0]
    figures: Any = sizes + (departure, arrival, steps, table, length, speed)
    return Transfer(OK if len(table) else INFEASIBLE, *figures)
