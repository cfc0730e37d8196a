"""Jones & Ocampo's constructions, each as a table of burns. One with a NaN cannot be built.

Units are those of `legs`. The target is on or above the parking plane: mirror it if it is not.
"""

import math
from typing import NamedTuple

import numpy as np

from ..burns import COAST, SWEEP, Point, orbit_after, table_of, tangent_row, totals
from ..compiler.jit import kernel, lean_kernel
from ..conics import GRAZING, arc_extremes, flight_time
from ..cruise.lambert import Trip, sure_lambert
from ..numerics.elementary import TAU, atan2, wrap
from ..numerics.vectors import Vector, X, Z, combine, cross, dot, scale, unit
from ..solvers import secant_solver
from ..status import BELOW_SURFACE, INFEASIBLE, OK
from .legs import Case
from .scaling import Flight, canonical_case
from .setting import Setting
from .tangent import tangent_burn

CONSTRUCTIONS = ("one_impulse", "time_free", "heritage", "time_fixed")
ONE_IMPULSE, TIME_FREE, HERITAGE, TIME_FIXED = range(4)
ABOVE_MIN_RADIUS, BELOW_MAX_RADIUS = 1.1, 0.9
LEVEL = 1e-12  # a target this near the plane, or its pole, is in it or on it


class Guess(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    guess_error: float
    flight: Flight


@lean_kernel
def conic_state(
    p: float, e: float, periapsis: Vector, normal: Vector, at: Vector
) -> tuple[Vector, Vector]:
    """Position and velocity in the unit direction `at`."""
    velocity = scale(1 / math.sqrt(p), cross(normal, combine(1.0, at, e, periapsis)))
    return scale(p / (1 + e * dot(at, periapsis)), at), velocity


@lean_kernel
def least_turned_normal(case: Case) -> Vector:
    """Eqs. 2 to 4."""
    level = math.hypot(case.x, case.y)
    if level < LEVEL:
        return 0.0, -1.0, 0.0
    return -case.x * case.z / level, -case.y * case.z / level, level


@lean_kernel
def asymptote_anomaly(case: Case, periapsis: float) -> float:
    excess = periapsis * case.vinf**2  # e - 1
    return atan2(math.sqrt(excess * (2 + excess)), -1.0)


@lean_kernel
def periapsis_direction(case: Case, periapsis: float, normal: Vector) -> Vector:
    """Eqs. 8 to 11."""
    s, anomaly = (case.x, case.y, case.z), asymptote_anomaly(case, periapsis)
    return combine(math.cos(anomaly), s, math.sin(anomaly), cross(s, normal))


@lean_kernel
def rotated_normal(case: Case, periapsis: float) -> Vector:
    """Eqs. 21 to 23. A parabola would be turned without end, so it is not turned at all."""
    s, normal = (case.x, case.y, case.z), least_turned_normal(case)
    if normal[2] < LEVEL or case.vinf == 0:
        return normal
    zeta = case.z / math.sin(asymptote_anomaly(case, periapsis)) * 2 * math.sqrt(case.u_min)
    return combine(math.cos(zeta), normal, -math.sin(zeta), cross(s, normal))


@lean_kernel
def apoapsis_and_node(
    case: Case, toward_periapsis: Vector, normal: Vector
) -> tuple[Vector, Vector]:
    """Eqs. 25, 27, 29 and 30: the directions of the first apoapsis and of the second burn."""
    level = math.hypot(toward_periapsis[0], toward_periapsis[1])
    node = unit(cross(normal, Z))
    apoapsis = (
        (-toward_periapsis[0] / level, -toward_periapsis[1] / level, 0.0) if level > LEVEL else node
    )
    return apoapsis, apoapsis if case.z < LEVEL else node


@kernel
def with_coasts(table: np.ndarray) -> np.ndarray:
    for number in range(1, len(table)):
        p, e, anomaly = orbit_after(table[number - 1])
        table[number, COAST] = flight_time(1.0, p, e, anomaly, table[number, SWEEP])
    return table


@kernel
def one_impulse(case: Case) -> np.ndarray:
    """Section III.A. In the plane it is the tangent burn, which on a circle is the paper's."""
    p, s = 1 + case.e, (case.x, case.y, case.z)
    if case.z < LEVEL:
        _, eta, x, y = tangent_burn(case.e, case.vinf * math.sqrt(p), case.x, case.y)
        anomaly = wrap(atan2(y, x))
        return np.array((tangent_row(Point(p, case.e, p**-0.5, anomaly), eta, anomaly, 0.0),))
    at = cross(s, least_turned_normal(case))
    position, before = conic_state(p, case.e, X, Z, at)
    d = math.sqrt(1 / dot(position, at) + case.vinf**2 / 4)
    return table_of((position,), (before,), (combine(d + case.vinf / 2, s, d - case.vinf / 2, at),))


@lean_kernel
def first_orbit(
    case: Case, apoapsis: Vector, node: Vector, major_axis: float, height: float
) -> tuple[Vector, ...]:
    """The first burn and the arrival at the second. Give the major axis, or else the apoapsis."""
    out = scale(-1.0, apoapsis)
    position, before = conic_state(1 + case.e, case.e, X, Z, out)
    r = dot(position, out)
    height = major_axis - r if major_axis else height
    e = (height - r) / (height + r) if height > r else math.nan
    after = conic_state(r * (1 + e), e, out, Z, out)[1]
    return (position, before, after) + conic_state(r * (1 + e), e, out, Z, node)


@lean_kernel
def hyperbola_at_periapsis(case: Case, periapsis: float, normal: Vector) -> tuple[Vector, Vector]:
    out = periapsis_direction(case, periapsis, normal)
    return scale(periapsis, out), scale(math.sqrt(case.vinf**2 + 2 / periapsis), cross(normal, out))


@kernel
def time_free(case: Case, heritage: bool) -> np.ndarray:
    """Section III.B. The heritage form has no rotation, and its first apoapsis is on the node."""
    periapsis = ABOVE_MIN_RADIUS / case.u_max
    normal = least_turned_normal(case) if heritage else rotated_normal(case, periapsis)
    out = periapsis_direction(case, periapsis, normal)
    apoapsis, node = apoapsis_and_node(case, out, normal)
    height = BELOW_MAX_RADIUS / case.u_min
    r1, before1, after1, r2, before2 = first_orbit(
        case, node if heritage else apoapsis, node, 0.0, height
    )
    e = (dot(r2, node) - periapsis) / (periapsis - dot(r2, out))
    p = periapsis * (1 + e) if e > -1 else math.nan
    after2, before3 = (
        conic_state(p, e, out, normal, node)[1],
        conic_state(p, e, out, normal, out)[1],
    )
    r3, after3 = hyperbola_at_periapsis(case, periapsis, normal)
    return with_coasts(
        table_of((r1, r2, r3), (before1, before2, before3), (after1, after2, after3))
    )


@lean_kernel
def height_above_parking(periapsis: float, case: Case) -> float:
    return periapsis - (1 + case.e) / (1 + case.e * periapsis_direction(case, periapsis, Z)[0])


periapsis_on_parking = secant_solver(height_above_parking)


@kernel
def time_fixed(case: Case) -> np.ndarray:
    """Section III.C: the first orbit's period is the whole time; Lambert's arc fills the rest."""
    normal, periapsis = least_turned_normal(case), ABOVE_MIN_RADIUS / case.u_max
    if case.z < LEVEL:
        periapsis = periapsis_on_parking(case, 0.5, 4 / (1 - case.e), 1e-15)[0]
    r3, after3 = hyperbola_at_periapsis(case, periapsis, normal)
    apoapsis, node = apoapsis_and_node(case, unit(r3), normal)
    major_axis = 2 * (case.max_time / TAU) ** (2 / 3)
    r1, before1, after1, r2, before2 = first_orbit(case, apoapsis, node, major_axis, 0.0)
    elapsed = with_coasts(table_of((r1, r2), (before1, before2), (after1, before2)))[1, COAST]
    status, after2, before3 = OK, before2, after1
    if case.z >= LEVEL:
        trip = Trip(1.0, r2, r3, case.max_time - elapsed, normal)
        status, after2, before3 = sure_lambert(trip, 0.0, 0.0)
    table = table_of((r1, r2, r3), (before1, before2, before3), (after1, after2, after3))
    table[1, COAST], table[2, COAST] = (
        elapsed,
        case.max_time - elapsed if status == OK else math.nan,
    )
    return table


@kernel
def construct(case: Case, construction: int) -> np.ndarray:
    if construction == ONE_IMPULSE:
        return one_impulse(case)
    return (
        time_fixed(case)
        if construction == TIME_FIXED
        else time_free(case, construction == HERITAGE)
    )


@kernel
def guess_cell(setting: Setting, construction: int, surface: float) -> Guess:
    """The guess's error, which takes an optimiser, is left at zero."""
    case, scales = canonical_case(setting, False)
    table = construct(case, construction)
    dv, dv1, dv2, dv3, _, time = totals(table, setting.target.sense, scales.speed, scales.length)
    status = OK if math.isfinite(dv + time) else INFEASIBLE
    for number in range(1, len(table)):
        lowest = arc_extremes(*orbit_after(table[number - 1]), table[number, SWEEP])[0]
        if status == OK and lowest * scales.length < GRAZING * surface:
            status = BELOW_SURFACE
    return Guess(status, dv, dv1, dv2, dv3, time, 0.0, Flight(table, scales))
