"""Missions that need no search, because each end has one tangent burn at periapsis or no burn."""

import math
from typing import Any, NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import where
from ..cruise.lambert import LambertArc
from ..cruise.launch_window import (
    Leg,
    WindowResult,
    arc_householder,
    excess_velocities,
    multirev_arc,
    solve_arc,
    window_result,
)
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, dot
from ..status import NOT_COMPUTED, OK

ALWAYS, NEVER = 2.0, -1.0  # values of `max_sin_declination`


class PeriapsisBurn(NamedTuple):
    """The constants of one tangent burn at periapsis, in the caller's units.

    If the end has no orbit, both speeds are 0, so the burn costs the whole excess speed.
    """

    burn_count: Real  # 1, or 0 for a flyby
    escape_speed_squared: Real
    orbital_speed: Real
    max_sin_declination: Real  # the burn is the best plan up to this declination
    pole: Vector


class EndpointResult(NamedTuple):
    """The cost and angles of a departure or an arrival."""

    status: int
    dv: float
    impulses: float
    flight_time: float
    saving: float
    highest_radius: float
    angles: tuple[float, ...]  # inclination, node and argument of periapsis


class Mission(NamedTuple):
    """The outputs of `mission` for one cell."""

    status: int
    dv: float
    departure_dv: float
    arrival_dv: float
    departure_impulses: float
    arrival_impulses: float
    departure_flight_time: float
    arrival_flight_time: float
    saving: float
    departure_highest_radius: float
    arrival_highest_radius: float
    initial_inclination: float
    initial_raan: float
    initial_argument_of_periapsis: float
    final_inclination: float
    final_raan: float
    final_argument_of_periapsis: float
    window: WindowResult


@inline_kernel
def single_burn_cost(burn: PeriapsisBurn, excess: Vector) -> EndpointResult:
    """Return the cost of one tangent burn at periapsis that reaches this excess velocity.

    The Δv is sqrt(vinf² + escape speed²) - orbital speed. If the declination is too high for that
    burn, the status is NOT_COMPUTED and the caller must search. The angles are returned as zeros.
    """
    energy, rise = dot(excess, excess), dot(excess, burn.pole)
    is_reached = (burn.max_sin_declination >= 0) & (
        rise * rise <= burn.max_sin_declination * burn.max_sin_declination * energy
    )
    dv = burn.burn_count * (math.sqrt(energy + burn.escape_speed_squared) - burn.orbital_speed)
    return EndpointResult(
        where(is_reached, OK, NOT_COMPUTED), dv, burn.burn_count, 0.0, 0.0, 0.0, (0.0, 0.0, 0.0)
    )


@inline_kernel
def assemble_mission(
    leg: Leg, arc: LambertArc, first: EndpointResult, last: EndpointResult
) -> Mission:
    """Combine the cruise and both ends into a mission.

    The first part that failed gives the status.
    """
    status = where(
        arc.status != OK, arc.status, where(first.status != OK, first.status, last.status)
    )
    costs = status, first.dv + last.dv, first.dv, last.dv, first.impulses, last.impulses
    others = first.flight_time, last.flight_time, first.saving + last.saving
    radii = first.highest_radius, last.highest_radius
    figures: Any = costs + others + radii + first.angles + last.angles + (window_result(leg, arc),)
    return Mission(*figures)


@inline_kernel
def single_burn_mission(
    leg: Leg, arc: LambertArc, periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn]
) -> Mission:
    """Return the mission that has at most one burn at each end of this Lambert arc."""
    leaving, arriving = excess_velocities(leg, arc)
    return assemble_mission(
        leg,
        arc,
        single_burn_cost(periapsis_burns[0], leaving),
        single_burn_cost(periapsis_burns[1], arriving),
    )


@inline_kernel
def mission_householder_cell(
    leg: Leg, periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn]
) -> Mission:
    """Solve `mission` in lanes, for legs of less than one revolution."""
    return single_burn_mission(leg, arc_householder(leg), periapsis_burns)


@noalloc_kernel
def multirev_mission_cell(
    leg: Leg, periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn]
) -> Mission:
    """Solve `mission` in lanes, where some legs have whole revolutions."""
    return single_burn_mission(leg, multirev_arc(leg), periapsis_burns)


@noalloc_kernel
def single_burn_mission_cell(
    leg: Leg, periapsis_burns: tuple[PeriapsisBurn, PeriapsisBurn]
) -> Mission:
    """Solve any one cell of `mission` whose ends need no search."""
    return single_burn_mission(leg, solve_arc(leg), periapsis_burns)
