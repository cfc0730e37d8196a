"""A second model of a transfer, whose variables are the places of the burns.

Between nearby orbits, or along a short arc, the equalities of `model` form a valley too narrow for
a descent to follow. This model has none: each arc is drawn through two waypoints, and each variable
changes the cost by about as much as any other. It is singular where an arc sweeps 180°, which is
where `model` does best, so the search uses both.

At the angle t from the middle of an arc, 1/radius = mean + cosine cos(t) + sine sin(t). The two
waypoints fix `sine`, and `mean` follows from `cosine`, which is left as the arc's one variable.
Units are canonical. These functions run on traced numbers.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ....chains.coasts import Coast, LocalState, Velocity, burn_rows, sum_of_burns, time_constraint
from ....compiler.tracing import Number, square_root, where
from ....optimizer.autodiff import dot, maximum, minimum, sincos, sqrt, square
from ....optimizer.traced_vectors import TracedVector, cross, plus, unit
from ..types import ScaledTransfer

# The slots of a point. WAY is a discrete choice: 0 for arcs that go on in the direction of flight,
# and SHORT_WAY for arcs of under 180°. DEPARTURE is an eccentric anomaly. Each arc then has a SWEEP
# of eccentric anomaly and a SHAPE. With three burns, the middle waypoint is offset from the initial
# orbit by RISE along the radius, and by SIDESTEP along the normal.
WAY, DEPARTURE, SWEEP, SHAPE, SECOND_SWEEP, SECOND_SHAPE, RISE, SIDESTEP = range(8)
SHORT_WAY = 2.0
ROUNDED_WIDTH = 0.25  # how far from min_radius a variable starts to slow down, in its own units
MARGIN = 1e-9  # more than the optimiser's tolerance, so that max_radius holds exactly


class Waypoint(NamedTuple):
    """The position of a burn."""

    direction: TracedVector
    u: Number
    margin_below: Number  # u_max - u, carried along because subtracting would lose digits


class OrbitState(NamedTuple):
    """The velocity at a waypoint, and the normal of the orbit."""

    local: LocalState
    normal: TracedVector


class WaypointArc(NamedTuple):
    """The coast between two waypoints."""

    coast: Coast
    normal: TracedVector
    u_apoapsis: Number


def unit_burn(case: ScaledTransfer) -> Number:
    """Return the Δv that one unit of a variable makes: the unit of cost, but at most 1."""
    return minimum(case.unit_cost, 1.0)


def fold(x: Number) -> Number:
    """Return about |x|, but rounded to x² near zero, so that a descent can converge on a limit."""
    return square(x) / sqrt(1 + square(x))


def half_true_anomaly(e: Number, eccentric_anomaly: Number) -> TracedVector:
    """Return the sine and cosine of half the true anomaly."""
    sine, cosine = sincos(0.5 * eccentric_anomaly)
    return unit((sqrt(1 + e) * sine, sqrt(1 - e) * cosine))


def on_initial_orbit(case: ScaledTransfer, anomaly: Number) -> tuple[Waypoint, OrbitState]:
    """Return the position and velocity at this eccentric anomaly of the initial orbit."""
    (sine, cosine), e = half_true_anomaly(case.e, anomaly), case.e
    direction = square(cosine) - square(sine), 2 * sine * cosine, 0.0
    u, h = (1 - e + 2 * e * square(cosine)) / (1 + e), sqrt(1 + e)
    below = case.u_max - 1 + 2 * e * square(sine) / (1 + e)
    local = LocalState(u, e * direction[1] / h, h * u, below, 0.0)
    return Waypoint(direction, u, below), OrbitState(local, (0.0, 0.0, 1.0))


def on_final_orbit(case: ScaledTransfer, toward: TracedVector) -> tuple[Waypoint, OrbitState]:
    """Return the position and velocity at the final orbit's point nearest to a direction."""
    w, x, y, z, e = case.w, case.x, case.y, case.z, case.final_e
    apse = 1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)
    ahead = 2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)
    cosine, sine = unit((dot(toward, apse), dot(toward, ahead)))
    p = case.final_periapsis * (1 + e)
    u, h, versine = (1 + e * cosine) / p, sqrt(p), 0.5 * (square(1 - cosine) + square(sine))
    below = case.u_max - 1 / case.final_periapsis + e * versine / p
    direction = [cosine * a + sine * b for a, b in zip(apse, ahead)]
    local = LocalState(u, e * sine / h, h * u, below, 0.0)
    return Waypoint(direction, u, below), OrbitState(local, cross(apse, ahead))


def middle_waypoint(
    case: ScaledTransfer, point: Sequence[Number], anomaly: Number, sweep: Number
) -> Waypoint:
    """Return the middle burn's position, offset from the initial orbit and above min_radius."""
    on_orbit, _ = on_initial_orbit(case, anomaly)
    # about the angle by which a burn of one unit moves the end of the first arc
    angle = 2 * sincos(0.5 * sweep)[0] * unit_burn(case) / sqrt(1 - case.e)
    width = ROUNDED_WIDTH * abs(angle) * on_orbit.u
    below = width * fold(on_orbit.margin_below / width + point[RISE] / ROUNDED_WIDTH + 1)
    direction = unit((*on_orbit.direction[:2], angle * point[SIDESTEP]))
    return Waypoint(direction, case.u_max - below, below)


def allowed_cosine_terms(
    start: Waypoint, end: Waypoint, sine_term: Number, half_sine: Number, half_cosine: Number
) -> tuple[Number, Number]:
    """Return the least and greatest `cosine` whose conic keeps its periapsis above min_radius.

    They are the roots of a quadratic. On a short arc one of them is found from their product.
    """
    margin = 0.5 * (start.margin_below + end.margin_below)
    # NaN if either waypoint is itself too low, which makes the optimiser reject the point.
    root = where(half_cosine < 0, -1.0, 1.0) * sqrt(start.margin_below) * sqrt(end.margin_below)
    larger = margin * half_cosine + root
    far, near = larger / square(half_sine), (square(sine_term) - square(margin)) / larger
    near = where(abs(half_cosine) < 0.5, (larger - 2 * root) / square(half_sine), near)
    return minimum(near, far), maximum(near, far)


def fold_between(value: Number, low: Number, high: Number, width: Number) -> Number:
    """Return a value that is well inside [low, high] nearly unchanged, and fold others inside."""
    above_low, below_high = fold((value - low) / width + 1), fold((high - value) / width + 1)
    return (low * below_high + high * above_low) / (above_low + below_high)


def arc_between(
    start: Waypoint, end: Waypoint, before: OrbitState, shape: Number, dv: Number, way: Number
) -> WaypointArc:
    """Return an arc between two waypoints that keeps above min_radius.

    It differs from the orbit `before` by as much as a burn of about `shape` times `dv` would make.
    """
    chord, middle = (plus(end.direction, sign, start.direction) for sign in (-1.0, 1.0))
    normal = unit(cross(start.direction, chord))
    sign = where(dot(normal, before.normal) + way < 0, -1.0, 1.0)
    sine, cosine = 0.5 * square_root(dot(chord, chord)), 0.5 * sign * sqrt(dot(middle, middle))
    sine_term, (u, radial, transverse, *_) = 0.5 * (end.u - start.u) / sine, before.local
    h = transverse / u
    unchanged = (u - 1 / square(h)) * cosine - radial / h * sine
    speed_squared = square(radial) + square(transverse)
    step = dv / (h * sqrt(0.25 * speed_squared * square(h * cosine) + square(sine)))
    cosine_term = fold_between(
        unchanged + shape * step,
        *allowed_cosine_terms(start, end, sine_term, sine, cosine),
        ROUNDED_WIDTH * step,
    )
    mean = 0.5 * (start.u + end.u) - cosine_term * cosine
    h, amplitude = 1 / square_root(mean), sqrt(square(cosine_term) + square(sine_term))
    first, last = (
        LocalState(at.u, h * (side * cosine_term * sine - sine_term * cosine), h * at.u, 0.0, 0.0)
        for at, side in ((start, -1.0), (end, 1.0))
    )
    coast = Coast(first, last, h, (square(mean) - square(amplitude)) / mean, sine, cosine)
    return WaypointArc(coast, [sign * x for x in normal], mean - amplitude)


def build_arcs(
    point: Sequence[Number], case: ScaledTransfer, burns: int
) -> tuple[list[WaypointArc], list[LocalState], list[Velocity]]:
    """Return the arcs, the state before each burn, and the velocity after it in the same axes."""
    anomaly, e = point[DEPARTURE], case.e
    start, state = on_initial_orbit(case, anomaly)
    # The unit of a sweep is about the anomaly that passes within the time limit, up to 1 radian.
    step = 1 / (1 + 1 / (start.u * case.max_time * sqrt(1 - e)))
    sweeps = [step * point[slot] for slot in (SWEEP, SECOND_SWEEP)[: burns - 1]]
    end, final = on_final_orbit(case, on_initial_orbit(case, anomaly + sum(sweeps))[0].direction)
    middle = [middle_waypoint(case, point, anomaly + sweep, sweep) for sweep in sweeps[:-1]]
    waypoints, arcs, before, after = [start, *middle, end], [], [state], []
    for first, last, slot in zip(waypoints, waypoints[1:], (SHAPE, SECOND_SHAPE)):
        arc = arc_between(first, last, before[-1], point[slot], unit_burn(case), point[WAY])
        arcs.append(arc)
        after.append(OrbitState(arc.coast.start, arc.normal))
        before.append(OrbitState(arc.coast.end, arc.normal))
    velocities = [
        (
            new.local.radial,
            new.local.transverse * dot(old.normal, new.normal),
            new.local.transverse * dot(cross(old.normal, new.normal), at.direction),
        )
        for at, old, new in zip(waypoints, before, [*after, final])
    ]
    return arcs, [state.local for state in before], velocities


def cost_and_constraints(
    burns: int, point: list[Number], parameters: list[Number]
) -> tuple[Number, list[Number]]:
    """Return the scaled total Δv, and the constraints on the highest apoapsis and on the time."""
    case = ScaledTransfer(*parameters[: len(ScaledTransfer._fields)])
    arcs, arrivals, velocities = build_arcs(point, case, burns)
    headroom = minimum(arcs[0].u_apoapsis, arcs[-1].u_apoapsis) - case.u_min
    time = time_constraint([arc.coast for arc in arcs], case.max_time)
    cost = sum_of_burns(arrivals, velocities) / case.unit_cost
    return cost, [headroom / unit_burn(case) - MARGIN, time]


def report_burns(burns: int, point: list[Number], parameters: list[Number]) -> list[Number]:
    """Return the burns that the variables `point` describe, as `table_from_report` reads them."""
    case = ScaledTransfer(*parameters[: len(ScaledTransfer._fields)])
    arcs, arrivals, velocities = build_arcs(point, case, burns)
    half_anomaly = half_true_anomaly(case.e, point[DEPARTURE])
    return burn_rows(half_anomaly, [arc.coast for arc in arcs], arrivals, velocities)
