"""The search with `waypoints.model`, for nearby orbits, very eccentric ones, and short arcs."""

import math

import numpy as np

from ....burns import MIN_SAVING_PER_BURN, table_from_report, total_dv
from ....compiler.jit import inline_kernel, kernel, noalloc_kernel
from ....conics import universal_anomaly
from ....numerics.elementary import TAU, atan2, hypot, sincos
from ....numerics.quasirandom import draw, draw_signed
from ....numerics.vectors import combine, norm
from ....optimizer import multistart
from ....optimizer.model_table import CompiledModel
from ....optimizer.multistart import ANSWER, COST
from ....solvers import golden_section_solver
from ..geometry import RelativeGeometry, departure_axes, final_anomaly, polar_state_on, sweep_axes
from ..types import ScaledTransfer
from .model import (
    DEPARTURE,
    RISE,
    SECOND_SHAPE,
    SECOND_SWEEP,
    SHAPE,
    SHORT_WAY,
    SIDESTEP,
    SWEEP,
    WAY,
)

SAMPLES = 32  # of `crossing_cost`, which has few minima
TRIES = 32, 64  # for two burns and for three
# There are this many rounds of tries above this eccentricity, under this time limit, or while no
# transfer has been found. The optima are then narrow, and few descents reach them.
ROUNDS, VERY_ECCENTRIC, VERY_SHORT = 4, 0.95, 0.3
LEAST_COST = 1e-9  # a smaller unit of cost would magnify rounding errors
# Near the shortest possible time, the cost rises faster than the SQP's multipliers can follow.
# If no transfer is found, the search is repeated with this unit of cost, to favour the limits.
LAST_RESORT_COST = 100.0
LONGEST_TIME = 1e15  # stands in for no limit, because the model needs a finite one


@inline_kernel
def is_very_eccentric(case: ScaledTransfer) -> bool:
    return max(case.e, case.final_e) > VERY_ECCENTRIC


@noalloc_kernel
def crossing_cost(anomaly: float, args: tuple[ScaledTransfer, RelativeGeometry]) -> float:
    """Estimate the Δv of a transfer near this eccentric anomaly, from linear relative motion.

    Two burns cross the gap between the orbits in a straight line, and also match the velocities.
    """
    (case, geometry), (sine, cosine) = args, sincos(anomaly / 2)
    anomaly = 2 * atan2(math.sqrt(1 + case.e) * sine, math.sqrt(1 - case.e) * cosine)
    axes, (u, radial, transverse) = departure_axes(anomaly), polar_state_on(1.0, case.e, anomaly)
    arrival = final_anomaly(geometry, axes.out)
    goal = sweep_axes(geometry.final, arrival)
    final = polar_state_on(case.final_periapsis, case.final_e, arrival)
    velocity = combine(radial, axes.out, transverse, axes.along)
    change = combine(1.0, combine(final[1], goal.out, final[2], goal.along), -1.0, velocity)
    rise = (1 / final[0] - 1 / u) * transverse / hypot(radial, transverse)  # across the path
    gap = hypot(rise, norm(combine(1 / u, goal.out, -1 / u, axes.out)))
    return hypot(2 * gap / min(case.max_time, 2 * u**-1.5), norm(change))


refine_crossing = golden_section_solver(crossing_cost)


@kernel
def best_crossings(case: ScaledTransfer, geometry: RelativeGeometry) -> tuple[np.ndarray, float]:
    """Return the eccentric anomalies of the minima of `crossing_cost`, and its least value."""
    step, args, costs = TAU / SAMPLES, (case, geometry), np.empty(SAMPLES)
    for index in range(SAMPLES):
        costs[index] = crossing_cost(index * step, args)
    places, count, least = np.zeros(SAMPLES), 0, costs[0]
    for index in range(SAMPLES):
        if costs[index - 1] > costs[index] <= costs[(index + 1) % SAMPLES]:
            places[count] = refine_crossing(args, (index - 1) * step, (index + 1) * step, 1e-4)[0]
            least, count = min(least, crossing_cost(places[count], args)), count + 1
    return places[: max(count, 1)], least


@noalloc_kernel
def anomaly_after(e: float, anomaly: float, time: float) -> float:
    """Return the eccentric anomaly on the initial orbit at `time` after that at `anomaly`."""
    (sine, cosine), root = sincos(anomaly), math.sqrt(1 - e)
    sense = math.copysign(1.0, time)
    chi, _ = universal_anomaly(
        (1 - e * cosine) / (1 - e), sense * e * sine / root, 1 - e, abs(time)
    )
    return anomaly + sense * chi * root


@noalloc_kernel
def set_waypoint_start(
    start: np.ndarray, case: ScaledTransfer, crossings: np.ndarray, burns: int, index: int
) -> None:
    """Set `start` to transfer number `index`, which follows the initial orbit for about the limit.

    Half of the starts pass a place where the orbits are close, and the rest are spread evenly.
    """
    e, number = case.e, index // 2
    time = min(case.max_time, 0.9 * (burns - 1) * TAU * (1 - e) ** -1.5)
    time *= 0.95 if number % 4 else 0.1 + 0.8 * draw(index, 1)
    # Half of the spread starts crowd towards periapsis, which eccentric anomaly passes quickly.
    (sine, cosine), crowding = sincos(math.pi * draw(number, 0)), (1 - e) ** (number % 2 / 3)
    anomaly = 2 * atan2(crowding * sine, cosine)
    if index % 2:
        anomaly = anomaly_after(e, crossings[number % len(crossings)], -time * draw(number, 2))
    start[DEPARTURE], start[WAY] = anomaly, SHORT_WAY * (case.unit_cost >= 1 and number % 3 == 0)
    radius = (1 - e * math.cos(anomaly)) / (1 - e)
    step = 1 / (1 + radius / (case.max_time * math.sqrt(1 - e)))
    sweep = anomaly_after(e, anomaly, time) - anomaly
    share = 1.0 if burns == 2 else 0.1 + 0.8 * draw(index, 3)
    start[SWEEP], start[SECOND_SWEEP] = share * sweep / step, (1 - share) * sweep / step
    for dimension, slot in enumerate((SHAPE, SECOND_SHAPE, RISE, SIDESTEP)):
        start[slot] = 0.2 * draw_signed(index, 4 + dimension)


@kernel
def descend_from_waypoints(
    case: ScaledTransfer,
    crossings: np.ndarray,
    model: CompiledModel,
    work: np.ndarray,
    burns: int,
    best: np.ndarray,
) -> np.ndarray:
    """Return the best transfer that descents in the case's unit of cost reach, or else `best`."""
    to_beat = total_dv(best) * (1 - MIN_SAVING_PER_BURN) / case.unit_cost
    starts = np.zeros((TRIES[burns - 2], multistart.COLUMNS))
    records = multistart.new_records(to_beat)
    multistart.set_parameters(work, case[:])
    for number in range(ROUNDS):
        for index, start in enumerate(starts):
            set_waypoint_start(start, case, crossings, burns, number * len(starts) + index)
        multistart.improve(model, work, starts, records, multistart.LATE_PRUNING)
        is_hard = is_very_eccentric(case) or case.max_time < VERY_SHORT
        if records[ANSWER, COST] < math.inf and not is_hard:
            break
    multistart.restart_leader(model, work, starts, records)
    if not records[ANSWER, COST] < to_beat:
        return best
    return table_from_report(multistart.report(model, work, records[ANSWER]), burns)


@kernel
def search_waypoints(
    case: ScaledTransfer,
    geometry: RelativeGeometry,
    model: CompiledModel,
    work: np.ndarray,
    burns: int,
    best: np.ndarray,
) -> np.ndarray:
    """Return the best transfer with exactly `burns` burns, or `best` if that is no dearer."""
    crossings, estimate = best_crossings(case, geometry)
    cost = total_dv(best) if burns == 3 and len(best) else min(estimate, total_dv(best), 2.0)
    # As in `narrow_to_budget`, the scaled cost should be near 1/2.
    for unit in (2 * max(cost, LEAST_COST), LAST_RESORT_COST):
        scaled = ScaledTransfer(*case[:9], min(case.max_time, LONGEST_TIME), unit, 1.0, 1.0)
        best = descend_from_waypoints(scaled, crossings, model, work, burns, best)
        if len(best):
            break
    return best
