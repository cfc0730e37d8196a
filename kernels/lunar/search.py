"""The search for the burns before the Moon, where no direct leg is known to be best."""

import math
from typing import NamedTuple

import numpy as np

from ..chains.coasts import DOWN, END, UP
from ..chains.coasts import TILT as COAST_TILT
from ..chains.limits import scaled_limits
from ..compiler.jit import inline_kernel, kernel, noalloc_kernel
from ..cruise.lambert import lambert_householder
from ..cruise.lambert_geometry import LambertProblem
from ..cruise.launch_window import BodyState
from ..numerics.elementary import wrap
from ..numerics.quasirandom import draw, draw_signed
from ..numerics.vectors import ZERO, Vector, angle_about, combine, cross, dot, norm, scale, unit
from ..optimizer import multistart
from ..optimizer.model_table import CompiledModel, model_at
from ..optimizer.multistart import ANSWER, COST
from . import model as slots
from .earth_leg import MATCH, EarthEnd, EarthLeg, Injection, with_oblateness
from .gravity import Forces
from .model import ANY_ANGLE, BURN_COLUMNS, ENTRY, PLAIN, EarthVariant
from .traced_arcs import SPEED_UNIT

STARTS = 24, 64, 128  # by the number of coasts; twice as many if the inclination is free
DRAWS = 12  # each start is the cheapest of this many, which differ in where their burns are
SLOWEST = 0.62  # km/s, as in `ScaledTarget`. The excess speed is then about 0.5.
LONGEST_TIME = 1e15  # stands in for no limit, because the model needs a finite one
REPORTED_RISE, REPORTED_BURNS = 6, 7  # where those are in a report
MIDCOURSE_SPEED = 0.2  # a mid-course burn costs about this for each radian that it moves the target


class LegTarget(NamedTuple):
    """The fields of `model.ScaledTarget`, in km and km/s."""

    position: Vector
    velocity: Vector
    escape_squared: float
    penalty: tuple[float, ...]


class SearchSpace(NamedTuple):
    """The arrays of a search."""

    work: np.ndarray
    point: np.ndarray  # a matrix whose one row is the optimum for the last target
    early_burns: np.ndarray  # that optimum's burns before the injection, as rows of a report


@inline_kernel
def vector_at(values: np.ndarray, first: int, size: float) -> Vector:
    """Return three values from `first` onwards, multiplied by the size of their unit."""
    return size * values[first], size * values[first + 1], size * values[first + 2]


@inline_kernel
def change_in(row: np.ndarray, speed: float) -> Vector:
    """Return the Δv of the burn in a row of a report, multiplied by the canonical speed."""
    return combine(1.0, vector_at(row, 7, speed), -1.0, vector_at(row, 4, speed))


@inline_kernel
def units_of(end: EarthEnd) -> tuple[float, float]:
    """Return the canonical length and speed."""
    mu, length, _ = end.orbit.parking
    return length, math.sqrt(mu / length)


@inline_kernel
def or_free(angle: float) -> float:
    return ANY_ANGLE if math.isnan(angle) else wrap(angle)


@noalloc_kernel
def pose(
    end: EarthEnd, time: float, target: LegTarget, variant: EarthVariant, work: np.ndarray
) -> CompiledModel:
    """Write the model's parameters to a workspace, and return the model."""
    (length, speed), orbit, rate = units_of(end), end.orbit, units_of(end)[1] / units_of(end)[0]
    u_max, u_min, max_time = scaled_limits(orbit.limits, length, speed)
    case = orbit.parking.e, u_max, u_min, min(max_time, LONGEST_TIME), end.climb
    omega = or_free(orbit.angles[2]) if orbit.parking.e else 0.0
    angles = or_free(orbit.angles[0]), or_free(orbit.angles[1]), omega
    times = end.drift.rate / rate, end.drift.lead * rate, time * rate
    vectors = scale(1 / length, target.position) + scale(1 / speed, target.velocity)
    root, penalty = math.sqrt(speed), target.penalty
    costs = (target.escape_squared / speed**2, penalty[0] / root) + scale(root, penalty[1:])
    multistart.set_parameters(work, case + angles + times + vectors + costs + (SLOWEST / speed,))
    return model_at(int(end.drift.model_table), 3 * variant.coast_count + variant.kind)


@noalloc_kernel
def draw_point(point: np.ndarray, coast_count: int, shape: int, place: int) -> None:
    """Set a point to quasi-random values: its orbits by `shape`, and its places by `place`."""
    point[:] = 0.0
    for slot in range(slots.TILT):
        point[slot] = math.pi * draw_signed(place, slot)
    point[slots.ANOMALY] *= 0.3 if coast_count and shape % 2 else 1.0  # a first burn near perigee
    for n in range(coast_count):
        variables, is_phasing = point[slots.COASTS + 4 * n :], draw(shape, 8 + n) < 0.25
        variables[DOWN] = 1.5 * draw_signed(shape, 10 + n)
        variables[UP] = 1.5 - 1.3 * draw(shape, 12 + n) ** 3
        variables[COAST_TILT] = (0.1 + 1.4 * n) * draw_signed(shape, 14 + n) ** 3
        variables[END] = (0.1 if is_phasing else math.pi) * draw_signed(place, 4 + n)
        point[slots.PHASING + n] = is_phasing


@noalloc_kernel
def aim_injection(
    point: np.ndarray, report: np.ndarray, target: Vector, time: float, variant: EarthVariant
) -> tuple[float, float]:
    """Set a point's injection from Lambert's problem, and return about what that leg costs.

    The second result is the radial speed by which it descends too fast for min_radius. `report` is
    the point's, from when the injection's variables were 0.
    """
    burn = report[REPORTED_BURNS + variant.coast_count * BURN_COLUMNS :]
    position, before = vector_at(burn, 1, 1.0), vector_at(burn, 4, 1.0)
    out, normal, far = unit(position), unit(cross(position, before)), norm(target)
    height = dot(target, normal) * (variant.kind != PLAIN)  # which is left to the mid-course burn
    aim = scale(far, unit(combine(1.0, target, -height, normal)))
    arc = lambert_householder(LambertProblem(1.0, position, aim, time, normal))
    point[slots.TILT] = angle_about(out, normal, cross(out, arc.v1))
    rise = (dot(arc.v1, out) - report[REPORTED_RISE]) / SPEED_UNIT
    folded = max(rise, 0.01)
    # This is the inverse of `fold`, through which the model reads the variable.
    point[slots.RISE] = math.sqrt(folded * (folded + math.sqrt(folded * folded + 4)) / 2)
    point[slots.ENERGY] = far * (2 / norm(position) - dot(arc.v1, arc.v1)) - 2
    point[slots.ARRIVAL] = dot(arc.v2, aim) / (far * SPEED_UNIT)
    cost = norm(combine(1.0, arc.v1, -1.0, before)) + MIDCOURSE_SPEED * abs(height) / far
    return cost, SPEED_UNIT * (folded - rise)


@kernel
def search_leg(
    end: EarthEnd, time: float, target: LegTarget, variant: EarthVariant, space: SearchSpace
) -> bool:
    """Put the optimum of one variant in `space.point`, and return whether any was found."""
    model, count = pose(end, time, target, variant, space.work), variant.coast_count
    (length, speed), point = units_of(end), space.point[0]
    tries = STARTS[count] * (1 + math.isnan(end.orbit.angles[0]))
    starts, position = multistart.allocate_starts(tries), scale(1 / length, target.position)
    for number in range(len(starts)):
        least = math.inf
        for place in range(number * DRAWS, (number + 1) * DRAWS):
            draw_point(point, count, number, place)
            report = multistart.report(model, space.work, point)
            cost, too_steep = aim_injection(point, report, position, time * speed / length, variant)
            cost += too_steep * (100 if number % 4 == 3 else 3)  # so that some starts are feasible
            for n in range(count):
                cost += norm(change_in(report[REPORTED_BURNS + n * BURN_COLUMNS :], 1.0))
            if not cost >= least and (cost < math.inf or least == math.inf):
                least = cost if cost < math.inf else least
                multistart.copy_point(point, starts[number])
    records = multistart.new_records(math.inf)
    multistart.improve(model, space.work, starts, records, multistart.LATE_PRUNING)
    multistart.restart_leader(model, space.work, starts, records)
    multistart.copy_point(records[ANSWER], point)
    return point[COST] < math.inf


@noalloc_kernel
def leg_from_report(
    forces: Forces, end: EarthEnd, variant: EarthVariant, report: np.ndarray, early: np.ndarray
) -> EarthLeg:
    """Convert a model's report to a leg, without its end position, and write its `early` burns."""
    (length, speed), count, dv = units_of(end), variant.coast_count, 0.0
    for n in range(count):
        row = report[REPORTED_BURNS + n * BURN_COLUMNS :]
        for k in range(BURN_COLUMNS):
            early[n, k] = row[k] * (length / speed if k == 0 else length if k < 4 else speed)
        dv += norm(change_in(row, speed))
    row = report[REPORTED_BURNS + count * BURN_COLUMNS :]
    position = vector_at(row, 1, length)
    after = with_oblateness(forces.gravity, position, vector_at(row, 7, speed))
    before = after if variant.kind == ENTRY else vector_at(row, 4, speed)
    match_time, midcourse, row = MATCH * forces.time, ZERO, row[BURN_COLUMNS:]
    if variant.kind != PLAIN:
        match_time = row[0] * length / speed
        midcourse = change_in(row, speed)
    dv += norm(combine(1.0, after, -1.0, before)) + norm(midcourse)
    arrival = BodyState(position, vector_at(report, 0, speed))
    others = -early[0, 0] if count else 0.0, vector_at(report, 3, 1.0)
    return EarthLeg(dv, Injection(position, before, after), arrival, match_time, midcourse, *others)


@kernel
def follow_leg(
    forces: Forces, end: EarthEnd, target: LegTarget, variant: EarthVariant, space: SearchSpace
) -> EarthLeg:
    """Move the optimum in `space.point` to a nearby target, and return its leg."""
    model, starts = pose(end, forces.time, target, variant, space.work), space.point.copy()
    records = multistart.new_records(math.inf)
    multistart.improve(model, space.work, starts, records, multistart.LATE_PRUNING)
    multistart.restart_leader(model, space.work, starts, records)
    is_found = records[ANSWER, COST] < math.inf
    if is_found:
        multistart.copy_point(records[ANSWER], space.point[0])
    report = multistart.report(model, space.work, space.point[0])
    leg = leg_from_report(forces, end, variant, report, space.early_burns)
    arrival = BodyState(target.position, leg.end.velocity)
    return EarthLeg(leg.dv if is_found else math.inf, leg.injection, arrival, *leg[3:])
