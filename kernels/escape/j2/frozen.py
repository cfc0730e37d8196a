"""Escapes from a drifting orbit that is held still, as it is on one date."""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import atan2, hypot
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import LEADER, SCORE, improve
from ..optimal.cell import FIXED_ORIENTATION
from ..optimal.circle import single_burn_from_circle
from ..optimal.model import PHASING
from ..optimal.plane_geometry import rotate_components, to_node_axes
from ..optimal.search import SearchResult
from ..optimal.starts import fill_warm_starts
from ..types import ScaledEscape
from .model import J2Drift

QUICK_TRIES, SINGLE_TRIES = 4, 8  # the warm starts for several burns, and for one
# Such an escape is only a start, so it need not be exact. The second rule is for a plain circle.
ROUGH_PRUNING = (
    multistart.Pruning(4.0, 4.0, 2.0, tolerance=1e-5, ends_with_leader=True),
    multistart.Pruning(2.0, 2.0, 1.0, tolerance=5e-3, ends_with_leader=True),
)

AngleVariables = tuple[float, float]  # the values of RAAN_VAR and INCLINATION_VAR


class DriftContext(NamedTuple):
    """Everything that the search for one drifting escape needs."""

    case: ScaledEscape
    j2: J2Drift
    model_table: int  # the address of `model.DRIFT_MODELS`
    work: np.ndarray


@inline_kernel
def drift_rates(rate: float, inclination: float) -> tuple[float, float]:
    """Return the secular J2 rates of the node and of the periapsis.

    With `rate` k = 1.5 n J2 (R/p)², they are -k cos i and k (2 - 2.5 sin² i), in the units of k.
    """
    return -rate * math.cos(inclination), rate * (2 - 2.5 * math.sin(inclination) ** 2)


@noalloc_kernel
def orbit_angles(
    j2: J2Drift, angle_vars: AngleVariables, time: float
) -> tuple[float, float, float]:
    """Return the inclination, node and argument of periapsis at the first burn,
    for a flight time.
    """
    inclination = j2.inclination + j2.inclination_is_free * (math.pi / 2) * (
        1 - math.cos(angle_vars[1])
    )
    (node_rate, apse_rate), elapsed = drift_rates(1.0, inclination), j2.lead - time
    raan = j2.raan + j2.raan_is_free * angle_vars[0] + j2.node_rate * node_rate * elapsed
    if j2.periapsis_is_fixed:
        return inclination, raan, j2.omega + j2.apse_rate * apse_rate * elapsed
    x, y, _ = to_node_axes((j2.x, j2.y, j2.z), inclination, raan)
    return inclination, raan, atan2(y, x) - j2.periapsis_is_free * angle_vars[0]


@noalloc_kernel
def frozen_case(
    context: DriftContext, angle_vars: AngleVariables, times: tuple[float, float]
) -> ScaledEscape:
    """Return the escape from the orbit as it is on one date.

    `times` holds the flight time that fixes that date, and the time limit.
    """
    case, j2 = context.case, context.j2
    inclination, raan, omega = orbit_angles(j2, angle_vars, times[0])
    x, y, z = to_node_axes((j2.x, j2.y, j2.z), inclination, raan)
    x, y = rotate_components(x, y, omega) if case.e else (hypot(x, y), 0.0)
    return ScaledEscape(case.e, case.vinf, x, y, z, case.u_max, case.u_min, case.u_min, times[1])


@inline_kernel
def is_plain_circle(context: DriftContext) -> bool:
    """Return whether the parking orbit is a circle whose plane is given."""
    return context.case.e == 0 and not context.j2.inclination_is_free


@kernel
def burn_from_circle(context: DriftContext, time: float) -> SearchResult:
    """Return the best single burn from a circle as it is `time` before the last burn."""
    table = single_burn_from_circle(frozen_case(context, (0.0, 0.0), (time, math.inf)))
    return SearchResult(table, np.zeros(multistart.COLUMNS))


@noalloc_kernel
def fill_frozen_starts(
    context: DriftContext,
    model: CompiledModel,
    angle_vars: AngleVariables,
    times: tuple[float, float],
    starts: np.ndarray,
) -> int:
    """Fill `starts` with warm starts for the `frozen_case`, and return their number."""
    seen = frozen_case(context, angle_vars, times)
    count = fill_warm_starts(model, seen, FIXED_ORIENTATION, angle_vars, starts)
    for number in range(count):
        starts[number, PHASING] = starts[number, PHASING + 1] = starts[number, PHASING + 2] = 0.0
    return count


@kernel
def result_at(
    model: CompiledModel, work: np.ndarray, point: np.ndarray, count: int
) -> SearchResult:
    """Return the escape at a point. `count` is its number of burns, or 0 for no escape."""
    return SearchResult(
        burns.table_from_report(multistart.report(model, work, point), count), point
    )


@kernel
def solve_frozen(
    context: DriftContext, coast_count: int, angle_vars: AngleVariables, time: float
) -> SearchResult:
    """Return a good escape that takes at most `time`, ignoring the drift.

    The orbit is frozen as it is that long before the last burn.
    """
    if coast_count == 0 and is_plain_circle(context):
        return burn_from_circle(context, time)
    case, j2, model_table, work = context
    model = model_at(model_table, coast_count)
    starts = multistart.allocate_starts(QUICK_TRIES if coast_count else SINGLE_TRIES)
    # replace max_time, lead and drift_enabled
    timed, frozen = case[:-1] + (time,), j2[:-2] + (j2.lead - time, 0.0)
    multistart.set_parameters(work, timed + frozen)
    records = multistart.new_records(math.inf)
    limit = time if coast_count else math.inf
    improve(
        model,
        work,
        starts[: fill_frozen_starts(context, model, angle_vars, (time, limit), starts)],
        records,
        ROUGH_PRUNING[int(is_plain_circle(context) and coast_count < 3)],
    )
    return result_at(
        model, work, records[LEADER], coast_count + 1 if records[LEADER, SCORE] < math.inf else 0
    )
