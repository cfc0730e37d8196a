"""One escape from an orbit that drifts, whose angles are given, or wanted, at an epoch."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import Real, atan2, hypot, wrap
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...solvers import secant_solver
from ..optimal.burn_count import ALL, can_depart, most_legs
from ..optimal.cell import (
    Escape,
    Options,
    Solution,
    asymptote_from_periapsis,
    outputs,
    periapsis_burn,
    periapsis_burn_is_best,
)
from ..optimal.free_angles import free_escape_cell, or_zero
from ..optimal.model import SWIVEL, TIP
from ..optimal.plane_geometry import from_node
from ..scaling import Scales, scaled_case
from ..types import Attitude, Case, Setting
from .model import Turning
from .phasing_orbits import period_to, with_loops
from .search import Drifting, best_drifting_escape, drift_rates, orbit_for


class Drift(NamedTuple):
    rate: Real  # k of `drift_model`
    lead: Real  # from the epoch to the last burn
    shelf: Real  # of `drift_model.DRIFT_SHELF`


@inline_kernel
def turning_of(at: Attitude, e: float, rate: float, lead: float) -> Turning:
    spins = e != 0 and math.isnan(at.omega)
    return Turning(
        at.x,
        at.y,
        at.z,
        inclination=or_zero(at.inclination),
        raan=or_zero(at.raan),
        omega=or_zero(at.omega),
        node_rate=0.0 if math.isnan(at.raan) else rate,
        apse_rate=rate,
        tips=1.0 * math.isnan(at.inclination),
        swivels=1.0 * math.isnan(at.raan),
        spins=1.0 * spins,
        is_aimed=1.0 * (e != 0 and not spins),
        lead=lead,
        pace=1.0,
    )


@noalloc_kernel
def off_plane(tip: float, at: Turning) -> float:
    """The target's height over the orbit on the date of the last burn."""
    inclination, raan, _ = orbit_for(at, (0.0, tip), 0.0)
    return from_node((at.x, at.y, at.z), inclination, raan)[2]


into_plane = secant_solver(off_plane)


@noalloc_kernel
def first_level_tip(at: Turning) -> float:
    """The least that puts the target in the plane. A half turn flips its height, so one does."""
    steps = int(min(32 + 8 * at.node_rate * at.lead, 1e6))
    for step in range(steps if abs(off_plane(0.0, at)) > 1e-14 else 0):
        low, high = math.pi * step / steps, math.pi * (step + 1) / steps
        if off_plane(high, at) * at.z <= 0:
            return into_plane(at, low, high, 1e-15)[0]
    return 0.0


@noalloc_kernel
def first_level_time(at: Turning, earliest: float) -> float:
    """The shortest flight, of at least this time, that begins with the target in the plane."""
    (_, raan, _), rate = (
        orbit_for(at, (0.0, 0.0), earliest),
        drift_rates(at.node_rate, at.inclination),
    )
    rise, reach = at.z * math.cos(at.inclination), hypot(at.x, at.y) * math.sin(at.inclination)
    if not abs(rise) < abs(reach):
        return math.inf
    ahead, longitude = math.asin(rise / reach), atan2(at.y, at.x)
    turns = raan - longitude + ahead, raan - longitude - ahead + math.pi  # since the two nodes
    sign = math.copysign(1.0, rate[0])
    return earliest + min(wrap(sign * turns[0]), wrap(sign * turns[1])) / abs(rate[0])


@kernel
def without_search(case: Case, at: Turning, options: Options) -> tuple[Solution, float]:
    """A tangent burn at periapsis when the plane is right, with loops to fill the time since then.

    Nothing is cheaper. The flight time comes too, and is infinite if there is no such escape.
    """
    single, beyond = periapsis_burn(case, 0.0), asymptote_from_periapsis(case)
    if at.is_aimed or not periapsis_burn_is_best(case, options):
        return single, math.inf
    shortest, longest = period_to((1 - case.e) / (1 + case.e)), period_to(case.u_min)
    single = periapsis_burn(case, 0.0 if at.spins else -beyond)
    if at.tips or abs(off_plane(0.0, at)) < 1e-14:
        turn = beyond, first_level_tip(at) if at.tips else 0.0
        return Solution(single.table, single.single, 0.0, turn), 0.0
    for loops in range(1, most_legs(case, options.impulses) + 1):
        time = first_level_time(at, loops * shortest)
        if time <= min(case.max_time, loops * longest):
            table = with_loops(single.table, case, len(single.table) - 1, loops, time)
            return Solution(table, single.single, 0.0, (beyond, 0.0)), time
    return single, math.inf


@kernel
def searched(
    posed: Drifting, known: Solution, time: float, impulses: int
) -> tuple[Solution, float]:
    """If an escape is known already, only for what one burn would cost."""
    legs = most_legs(posed.case, impulses) if time == math.inf else 0
    (table, point), single = best_drifting_escape(posed, legs)
    if time < math.inf and burns.total_dv(known.table) < single * (1 - burns.MIN_SAVING_PER_BURN):
        return Solution(known.table, single, 0.0, known.turn), time
    found = Solution(table, single, posed.work[TOTAL_ITERATIONS, 0], (point[SWIVEL], point[TIP]))
    return found, burns.totals(table, 1.0, 1.0, 1.0).flight_time


@kernel
def drifting_escape_cell(
    setting: Setting, attitude: Attitude, drift: Drift, impulses: int, shelf: int
) -> Escape:
    """Its angles are those at the first burn. The time limit must be within the lead."""
    case, scales = scaled_case(setting)
    limit: Any = np.int64(ALL)  # a literal would compile it all again
    tick = scales.length / scales.speed
    at = turning_of(attitude, case.e, drift.rate * tick, drift.lead / tick)
    if (at.swivels and not at.is_aimed) or not can_depart(case):
        return free_escape_cell(setting, attitude, impulses, limit, shelf)
    found, time = without_search(case, at, Options(impulses, limit, shelf))
    if time > 0:
        found, time = searched(
            Drifting(case, at, int(drift.shelf), new_workspace()), found, time, impulses
        )
    inclination, raan, omega = orbit_for(at, found.turn, time)
    scales = Scales(scales.length, scales.speed, 0.0, 1.0)
    return outputs(case, scales, 1.0, found, (wrap(inclination), wrap(raan), wrap(omega)))


@inline_kernel
def angles_at_epoch(escape: Escape, e: float, drift: Drift) -> tuple[float, float, float]:
    """A circle's argument of periapsis is 0."""
    node_rate, apse_rate = drift_rates(drift.rate, escape.inclination)
    elapsed = drift.lead - escape.flight_time
    omega = wrap(escape.argument_of_periapsis - apse_rate * elapsed) if e else 0.0
    return escape.inclination, wrap(escape.raan - node_rate * elapsed), omega
