"""A mission with the optimal escape at one end, and the optimal capture at the other."""

from typing import NamedTuple

from ..chains.limits import Limits
from ..compiler.jit import inline_kernel, kernel
from ..cruise.lambert import LambertArc
from ..cruise.launch_window import Leg, excess_velocities, solve_arc
from ..escape.j2.cell import DriftInputs, angles_at_epoch, drifting_escape_cell
from ..escape.optimal.burn_count import ALL
from ..escape.optimal.cell import Escape
from ..escape.optimal.free_angles import free_escape_cell
from ..escape.types import EscapeInputs, ExcessVelocity, OrbitOrientation, ParkingOrbit
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, X, cross, dot, norm, scale
from ..status import OK
from .single_burn import EndpointResult, Mission, PeriapsisBurn, assemble_mission, single_burn_cost


class EndpointOrbit(NamedTuple):
    """The orbit at one end of a mission and its limits, in the frame of its body's equator."""

    is_used: Real  # 1, or 0 where the cell has no orbit there
    sense: Real  # 1 to escape, -1 to be captured
    parking: ParkingOrbit
    limits: Limits
    angles: tuple[Real, Real, Real]  # as in `OrbitOrientation`
    node: Vector  # the equator's x axis, in ICRF
    impulses: Real
    model_table: Real  # the address of `ESCAPE_MODELS`


@inline_kernel
def escape_inputs(
    end: EndpointOrbit, burn: PeriapsisBurn, excess: Vector
) -> tuple[EscapeInputs, OrbitOrientation]:
    """Return the inputs of the escape or capture at one end. `excess` is in ICRF axes."""
    vinf = norm(excess)
    s = scale(1 / vinf, excess) if vinf > 0 else X
    x, y, z = dot(s, end.node), dot(s, cross(burn.pole, end.node)), dot(s, burn.pole)
    inputs = EscapeInputs(end.parking, ExcessVelocity(vinf, x, y, z, end.sense), end.limits)
    return inputs, OrbitOrientation(x, y, z, *end.angles)


@inline_kernel
def impulses_needed(end: EndpointOrbit, burn: PeriapsisBurn, excess: Vector) -> int:
    """Return 1 if a tangent burn at periapsis is known to be optimal, and else the most allowed."""
    return 1 if single_burn_cost(burn, excess).status == OK else int(end.impulses)


@kernel
def escape_from(end: EndpointOrbit, burn: PeriapsisBurn, excess: Vector) -> Escape:
    """Return the optimal escape or capture at one end, for this excess velocity."""
    inputs, orientation = escape_inputs(end, burn, excess)
    impulses = impulses_needed(end, burn, excess)
    return free_escape_cell(inputs, orientation, impulses, ALL, int(end.model_table))


@kernel
def drifting_escape_from(
    end: EndpointOrbit, burn: PeriapsisBurn, excess: Vector, drift: DriftInputs
) -> Escape:
    """Return the optimal escape from an orbit that drifts.

    Its angles are those at the first burn.
    """
    inputs, orientation = escape_inputs(end, burn, excess)
    impulses = impulses_needed(end, burn, excess)
    return drifting_escape_cell(inputs, orientation, drift, impulses, int(end.model_table))


@inline_kernel
def endpoint_result(
    escape: Escape, burn: PeriapsisBurn, excess: Vector, angles: tuple[float, ...]
) -> EndpointResult:
    """Convert an escape to an endpoint result.

    Where one burn is enough, the closed-form Δv is used, so that the scalar and SIMD paths agree
    bit for bit.
    """
    direct = single_burn_cost(burn, excess)
    dv = direct.dv if direct.status == OK else escape.dv
    saving = escape.saving if escape.impulses_used > 1 else 0.0
    return EndpointResult(
        escape.status,
        dv,
        escape.impulses_used,
        escape.flight_time,
        saving,
        escape.highest_radius,
        angles,
    )


@kernel
def optimal_endpoint_cost(
    end: EndpointOrbit, burn: PeriapsisBurn, excess: Vector, is_wanted: bool
) -> EndpointResult:
    """Return the cost of one end, searching for it if the end has an orbit and `is_wanted`."""
    if not (is_wanted and end.is_used):
        return single_burn_cost(burn, excess)
    escape = escape_from(end, burn, excess)
    angles = escape.inclination, escape.raan, escape.argument_of_periapsis
    return endpoint_result(escape, burn, excess, angles)


@kernel
def mission_cell(
    leg: Leg,
    periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn],
    ends: tuple[EndpointOrbit, EndpointOrbit],
) -> Mission:
    """Solve one cell of `mission`, with a search at each end that needs one."""
    return optimal_mission(leg, solve_arc(leg), periapsis_burns, ends)


@kernel
def optimal_mission(
    leg: Leg,
    arc: LambertArc,
    periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn],
    ends: tuple[EndpointOrbit, EndpointOrbit],
) -> Mission:
    """Return the mission that leaves and arrives with the velocities of this arc."""
    leaving, arriving = excess_velocities(leg, arc)
    first = optimal_endpoint_cost(ends[0], periapsis_burns[0], leaving, arc.status == OK)
    last = optimal_endpoint_cost(
        ends[1], periapsis_burns[1], arriving, arc.status == OK and first.status == OK
    )
    return assemble_mission(leg, arc, first, last)


@kernel
def drifting_mission_cell(
    leg: Leg,
    periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn],
    ends: tuple[EndpointOrbit, EndpointOrbit],
    drift: DriftInputs,
) -> Mission:
    """Solve one cell of `mission` whose initial orbit drifts under J2."""
    return drifting_mission(leg, solve_arc(leg), periapsis_burns, ends, drift)


@kernel
def drifting_mission(
    leg: Leg,
    arc: LambertArc,
    periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn],
    ends: tuple[EndpointOrbit, EndpointOrbit],
    drift: DriftInputs,
) -> Mission:
    """Return the mission with the velocities of this arc, from an orbit that drifts under J2."""
    leaving, arriving = excess_velocities(leg, arc)
    first = single_burn_cost(periapsis_burns[0], leaving)
    if arc.status == OK:
        escape = drifting_escape_from(ends[0], periapsis_burns[0], leaving, drift)
        angles = angles_at_epoch(escape, ends[0].parking.e, drift)
        first = endpoint_result(escape, periapsis_burns[0], leaving, angles)
    last = optimal_endpoint_cost(
        ends[1], periapsis_burns[1], arriving, arc.status == OK and first.status == OK
    )
    return assemble_mission(leg, arc, first, last)
