"""One escape from a parking orbit that drifts under J2, with its angles given or free.

As in the rest of `escape`, the target is the direction of the asymptote.
"""

import math
from typing import NamedTuple

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import Real, atan2, hypot, wrap
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...solvers import secant_solver
from ..optimal.burn_count import ALL, can_depart, most_coasts_for
from ..optimal.cell import (
    Escape,
    EscapeSolution,
    SearchOptions,
    asymptote_from_periapsis,
    escape_outputs,
    periapsis_burn,
    periapsis_burn_is_best,
)
from ..optimal.free_angles import free_escape_cell, or_zero
from ..optimal.model import INCLINATION_VAR, RAAN_VAR
from ..optimal.plane_geometry import to_node_axes
from ..scaling import Scales, scale_escape
from ..types import EscapeInputs, OrbitOrientation, ScaledEscape
from .frozen import DriftContext, drift_rates, orbit_angles
from .model import J2Drift
from .phasing_orbits import add_phasing_orbits, period_with_apoapsis
from .search import best_drifting_escape


class DriftInputs(NamedTuple):
    """The drift of a parking orbit, in the caller's units."""

    rate: Real  # k = 1.5 n J2 (R/p)²
    lead: Real  # the time from the epoch to the last burn
    model_table: Real  # the address of `model.DRIFT_MODELS`


@inline_kernel
def make_drift(orientation: OrbitOrientation, e: float, rate: float, lead: float) -> J2Drift:
    """Return the `J2Drift` for an orbit with these angles. `rate` and `lead` are canonical."""
    periapsis_is_free = e != 0 and math.isnan(orientation.omega)
    return J2Drift(
        orientation.x,
        orientation.y,
        orientation.z,
        inclination=or_zero(orientation.inclination),
        raan=or_zero(orientation.raan),
        omega=or_zero(orientation.omega),
        node_rate=0.0 if math.isnan(orientation.raan) else rate,
        apse_rate=rate,
        inclination_is_free=1.0 * math.isnan(orientation.inclination),
        raan_is_free=1.0 * math.isnan(orientation.raan),
        periapsis_is_free=1.0 * periapsis_is_free,
        periapsis_is_fixed=1.0 * (e != 0 and not periapsis_is_free),
        lead=lead,
        drift_enabled=1.0,
    )


@noalloc_kernel
def target_height(inclination_var: float, j2: J2Drift) -> float:
    """Return the sine of the target's angle above the orbit's plane on the date
    of the last burn.
    """
    inclination, raan, _ = orbit_angles(j2, (0.0, inclination_var), 0.0)
    return to_node_axes((j2.x, j2.y, j2.z), inclination, raan)[2]


into_plane = secant_solver(target_height)


@noalloc_kernel
def coplanar_inclination_var(j2: J2Drift) -> float:
    """Return the least INCLINATION_VAR that puts the target in the orbit's plane.

    There is always one, because an inclination of pi reverses the sign of the target's height.
    """
    steps = int(min(32 + 8 * j2.node_rate * j2.lead, 1e6))
    for step in range(steps if abs(target_height(0.0, j2)) > 1e-14 else 0):
        low, high = math.pi * step / steps, math.pi * (step + 1) / steps
        if target_height(high, j2) * j2.z <= 0:
            return into_plane(j2, low, high, 1e-15)[0]
    return 0.0


@noalloc_kernel
def coplanar_flight_time(j2: J2Drift, earliest: float) -> float:
    """Return the shortest flight time that starts with the target in the orbit's plane.

    The time is at least `earliest`, and is infinite if the plane never passes through the target.
    """
    _, raan, _ = orbit_angles(j2, (0.0, 0.0), earliest)
    rate = drift_rates(j2.node_rate, j2.inclination)
    rise, amplitude = j2.z * math.cos(j2.inclination), hypot(j2.x, j2.y) * math.sin(j2.inclination)
    if not abs(rise) < abs(amplitude):
        return math.inf
    ahead, longitude = math.asin(rise / amplitude), atan2(j2.y, j2.x)
    # the node's drift since each of the two alignments
    turns = raan - longitude + ahead, raan - longitude - ahead + math.pi
    sign = math.copysign(1.0, rate[0])
    return earliest + min(wrap(sign * turns[0]), wrap(sign * turns[1])) / abs(rate[0])


@kernel
def closed_form_escape(
    case: ScaledEscape, j2: J2Drift, options: SearchOptions
) -> tuple[EscapeSolution, float]:
    """Return the escape by a tangent burn at periapsis, and its flight time.

    The first burn is made when the orbit's plane contains the asymptote, and phasing orbits fill
    the time until the departure. No plan is cheaper. The time is infinite if there is no such
    escape, or if the argument of periapsis is given, in which case none is tried.
    """
    tangent, asymptote_anomaly = periapsis_burn(case, 0.0), asymptote_from_periapsis(case)
    if j2.periapsis_is_fixed or not periapsis_burn_is_best(case, options):
        return tangent, math.inf
    shortest = period_with_apoapsis((1 - case.e) / (1 + case.e))
    longest = period_with_apoapsis(case.u_min)
    tangent = periapsis_burn(case, 0.0 if j2.periapsis_is_free else -asymptote_anomaly)
    if j2.inclination_is_free or abs(target_height(0.0, j2)) < 1e-14:
        angle_vars = (
            asymptote_anomaly,
            coplanar_inclination_var(j2) if j2.inclination_is_free else 0.0,
        )
        return EscapeSolution(tangent.table, tangent.one_burn_dv, 0.0, angle_vars), 0.0
    for phasing_count in range(1, most_coasts_for(case, options.impulses) + 1):
        time = coplanar_flight_time(j2, phasing_count * shortest)
        if time <= min(case.max_time, phasing_count * longest):
            table = add_phasing_orbits(
                tangent.table, case, len(tangent.table) - 1, phasing_count, time
            )
            return EscapeSolution(table, tangent.one_burn_dv, 0.0, (asymptote_anomaly, 0.0)), time
    return tangent, math.inf


@kernel
def search_escape(
    context: DriftContext, known: EscapeSolution, time: float, impulses: int
) -> tuple[EscapeSolution, float]:
    """Search for the cheapest escape, and return it with its flight time.

    If `time` is finite, `known` is already optimal, and only the cost with one burn is searched
    for.
    """
    coast_count = most_coasts_for(context.case, impulses) if time == math.inf else 0
    (table, point), single = best_drifting_escape(context, coast_count)
    if time < math.inf and burns.total_dv(known.table) < single * (1 - burns.MIN_SAVING_PER_BURN):
        return EscapeSolution(known.table, single, 0.0, known.angle_vars), time
    found = EscapeSolution(
        table, single, context.work[TOTAL_ITERATIONS, 0], (point[RAAN_VAR], point[INCLINATION_VAR])
    )
    return found, burns.totals(table, 1.0, 1.0, 1.0).flight_time


@kernel
def drifting_escape_cell(
    inputs: EscapeInputs,
    orientation: OrbitOrientation,
    drift: DriftInputs,
    impulses: int,
    model_table: int,
) -> Escape:
    """Solve one escape from a drifting orbit. The angles returned are those at the first burn.

    The time limit must not exceed `drift.lead`, so that no burn comes before the epoch.
    """
    case, scales = scale_escape(inputs)
    time_unit = scales.length / scales.speed
    j2 = make_drift(orientation, case.e, drift.rate * time_unit, drift.lead / time_unit)
    if (j2.raan_is_free and not j2.periapsis_is_fixed) or not can_depart(case):
        return free_escape_cell(inputs, orientation, impulses, ALL, model_table)
    found, time = closed_form_escape(case, j2, SearchOptions(impulses, ALL, model_table))
    if time > 0:
        found, time = search_escape(
            DriftContext(case, j2, int(drift.model_table), new_workspace()), found, time, impulses
        )
    inclination, raan, omega = orbit_angles(j2, found.angle_vars, time)
    scales = Scales(scales.length, scales.speed, 0.0, 1.0)
    return escape_outputs(case, scales, 1.0, found, (wrap(inclination), wrap(raan), wrap(omega)))


@inline_kernel
def angles_at_epoch(escape: Escape, e: float, drift: DriftInputs) -> tuple[float, float, float]:
    """Return the orbit's inclination, node and argument of periapsis at the epoch, in radians.

    A circle's argument of periapsis is 0.
    """
    node_rate, apse_rate = drift_rates(drift.rate, escape.inclination)
    elapsed = drift.lead - escape.flight_time
    omega = wrap(escape.argument_of_periapsis - apse_rate * elapsed) if e else 0.0
    return escape.inclination, wrap(escape.raan - node_rate * elapsed), omega
