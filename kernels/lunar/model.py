"""The optimiser's model of the burns before the Moon, from any Earth orbit.

Up to two coasts come before the injection, as in `chains.coasts`, and a mid-course burn may follow
it. The equalities are that the last arc's plane holds the target, and that it arrives on time. The
target's direction alone would fix that plane, but not at 180°, where lunar transfers lie.

Units are canonical: mu = 1 and the perigee radius is 1. These functions run on traced numbers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..chains.coasts import (
    CoastVariables,
    LocalState,
    coast_from,
    coast_time,
    double_angle,
    state_on_orbit,
    time_constraint,
)
from ..compiler.tracing import Number, square_root, where
from ..optimizer.autodiff import dot, maximum, sincos, square
from ..optimizer.model_table import ModelDefinition, ModelTable
from ..optimizer.traced_vectors import TracedVector, cross, plus, unit
from .traced_arcs import (
    SPEED_UNIT,
    TracedAxes,
    arc_from_midcourse,
    arc_to_midcourse,
    arc_to_target,
    time_on,
)

# The slots of a point. The orbit's angles are used only if they are free. RISE sets the radial
# speed after the injection. With a mid-course burn, ENERGY sets the orbit before it, DISTANCE its
# radius, and ARRIVAL the radial speed at the target. Each coast has four slots from COASTS, and one
# from PHASING that is 1 if it is a whole revolution.
ANOMALY, INCLINATION, NODE, PERIGEE, TILT, RISE, ENERGY, DISTANCE, ARRIVAL, COASTS = range(10)
PHASING = COASTS + 8
ANY_ANGLE = 100.0  # stands for an angle that is free
SLOW_PENALTY = 6.0
LEAST_BURN = 1e-6  # rounds the cost of a vanishing burn
# What follows the injection. An entry is an injection that costs nothing and has a given climb.
PLAIN, MIDCOURSE, ENTRY = range(3)
BURN_COLUMNS = 10  # a report's burn has its time, its position, and the velocities before and after


class EarthVariant(NamedTuple):
    coast_count: int
    kind: int


class ScaledLeg(NamedTuple):
    """The model's parameters."""

    e: Number
    u_max: Number
    u_min: Number
    max_time: Number
    climb: Number
    inclination: Number  # at the epoch
    raan: Number
    omega: Number
    rate: Number  # as in `DriftInputs`
    lead: Number
    time: Number


class ScaledTarget(NamedTuple):
    """Where the leg must end, and what its velocity v there costs at the Moon.

    That is sqrt(|v - velocity|² + escape_squared) + (penalty[0] + penalty[1:]·v)². A relative speed
    below `slowest` is charged too, because the pseudostate needs a hyperbola that is well open.
    """

    position: TracedVector
    velocity: TracedVector
    escape_squared: Number
    penalty: TracedVector
    slowest: Number


class TracedBurn(NamedTuple):
    time: Number  # since the injection
    position: TracedVector
    before: TracedVector
    after: TracedVector


class TracedLeg(NamedTuple):
    burns: list[TracedBurn]
    arrival: TracedVector  # the velocity at the target
    angles: Sequence[Number]
    constraints: list[Number]
    rise: Number = 0.0  # the radial speed after the injection, known even if no arc follows from it


def burn_between(
    time: Number, old: TracedAxes, before: LocalState, new: TracedAxes, after: LocalState
) -> TracedBurn:
    position = [x / before.u for x in old.out]
    return TracedBurn(time, position, old.velocity(before), new.velocity(after))


def orbit_angles(point: Sequence[Number], case: ScaledLeg, early: Number) -> Sequence[Number]:
    """Return the orbit's angles at a time `early` before the injection."""
    tipped = (math.pi / 2) * (1 - sincos(point[INCLINATION])[1])
    inclination = where(case.inclination < ANY_ANGLE, case.inclination, tipped)
    (sine, cosine), drift = sincos(inclination), case.rate * (case.lead - early)
    raan = where(case.raan < ANY_ANGLE, case.raan - drift * cosine, point[NODE])
    omega = where(
        case.omega < ANY_ANGLE, case.omega + drift * (2 - 2.5 * square(sine)), point[PERIGEE]
    )
    return inclination, raan, omega


def early_burns(
    variant: EarthVariant, point: Sequence[Number], case: ScaledLeg
) -> tuple[TracedLeg, TracedAxes, LocalState]:
    """Return a leg as far as the injection, and the axes and state just before that."""
    side = sincos(0.5 * point[ANOMALY])[0]
    state, *half = state_on_orbit(case.e, case.u_max, case.u_min, point[ANOMALY], side)
    states, coasts = [state._replace(radial=state.radial + case.climb * state.transverse)], []
    slots = [CoastVariables(*point[COASTS + 4 * n :][:4]) for n in range(variant.coast_count)]
    for n, variables in enumerate(slots):
        coasts.append(coast_from(states[n], variables, case.u_min, None, point[PHASING + n] > 0.5))
        states.append(coasts[n].end)
    early = sum(map(coast_time, coasts))
    inclination, raan, omega = angles = orbit_angles(point, case, early)
    axes = TracedAxes((1.0, 0.0, 0.0), (0.0, 1.0, 0.0)).swept(*sincos(raan)).tilted(inclination)
    axes, burns = axes.swept(*sincos(omega)).swept(*double_angle(*half)), []
    for state, coast, variables in zip(states, coasts, slots):
        tilted = axes.tilted(variables.tilt)
        burns.append(burn_between(-early, axes, state, tilted, coast.start))
        axes, early = tilted.swept(*double_angle(*coast[4:])), early - coast_time(coast)
    limits = [time_constraint(coasts, case.max_time)] if coasts else []
    return TracedLeg(burns, (), angles, limits), axes, states[-1]


def build_leg(
    variant: EarthVariant, point: Sequence[Number], case: ScaledLeg, target: TracedVector
) -> TracedLeg:
    """Return the burns and constraints that the optimiser's variables `point` describe."""
    (burns, _, angles, limits, _), old, state = early_burns(variant, point, case)
    axes = old if variant.kind == ENTRY else old.tilted(point[TILT])
    toward, target_u, time = unit(target), 1 / square_root(dot(target, target)), 0.0
    if variant.kind == PLAIN:
        sweep = unit((dot(toward, axes.along), dot(toward, axes.out)))
        arc, height = arc_to_target(point[RISE], state, target_u, sweep), dot(toward, cross(*axes))
        rise = arc.start.radial
    else:
        climb = case.climb if variant.kind == ENTRY else None
        arc = arc_to_midcourse(point[RISE:ARRIVAL], state, target_u, climb)
        rise = arc.start.radial
        burns.append(burn_between(0.0, old, state, axes, arc.start))
        old, state, time = axes.swept(*double_angle(*arc[4:])), arc.end, time_on(arc)
        axes = TracedAxes(old.out, unit(plus(toward, -dot(toward, old.out), old.out)))
        sweep, height = (dot(toward, axes.along), dot(toward, axes.out)), 0 * time
        arc = arc_from_midcourse(state.u, target_u, SPEED_UNIT * point[ARRIVAL], sweep)
    burns.append(burn_between(time, old, state, axes, arc.start))
    lateness = square_root(square_root(case.time / (time + time_on(arc)))) - 1
    return TracedLeg(
        burns, axes.swept(*sweep).velocity(arc.end), angles, [height, lateness, *limits], rise
    )


def read_parameters(parameters: list[Number]) -> tuple[ScaledLeg, ScaledTarget]:
    case, rest = parameters[: len(ScaledLeg._fields)], parameters[len(ScaledLeg._fields) :]
    return ScaledLeg(*case), ScaledTarget(rest[:3], rest[3:6], rest[6], rest[7:11], rest[11])


def cost_and_constraints(
    variant: EarthVariant, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the Δv before the Moon plus an estimate of that at the Moon, and the constraints."""
    case, target = read_parameters(parameters)
    leg = build_leg(variant, point, case, target.position)
    changes = [plus(burn.after, -1.0, burn.before) for burn in leg.burns[variant.kind == ENTRY :]]
    excess, penalty = plus(leg.arrival, -1.0, target.velocity), target.penalty
    cost = sum(square_root(dot(change, change) + LEAST_BURN**2) for change in changes)
    cost += square_root(dot(excess, excess) + target.escape_squared)
    shortfall = maximum(target.slowest - square_root(dot(excess, excess)), 0.0)
    cost += SLOW_PENALTY * square(shortfall) / target.slowest
    return cost + square(penalty[0] + dot(penalty[1:], leg.arrival)), leg.constraints


def report_leg(
    variant: EarthVariant, point: list[Number], parameters: list[Number]
) -> list[Number]:
    """Return the velocity at the target, the orbit's angles, the rise, and then each burn."""
    case, target = read_parameters(parameters)
    leg = build_leg(variant, point, case, target.position)
    rows = [(burn.time, *burn.position, *burn.before, *burn.after) for burn in leg.burns]
    return [*leg.arrival, *leg.angles, leg.rise, *(x for row in rows for x in row)]


def define_model(coast_count: int, kind: int) -> ModelDefinition:
    variant, variables = EarthVariant(coast_count, kind), RISE + 4 * coast_count + 4
    return ModelDefinition(variant, variables, cost_and_constraints, report_leg, equalities=2)


EARTH_MODELS = ModelTable(define_model, range(3), (PLAIN, MIDCOURSE, ENTRY))
