"""Missions whose ends need no search: at each, one tangent burn at periapsis, or none."""

import math
from typing import Any, NamedTuple

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.simd import where
from ..cruise.lambert import LambertArc
from ..cruise.launch_window import (
    Leg,
    arc_householder,
    excess_velocities,
    multirev_arc,
    solve_arc,
    window_result,
)
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, dot
from ..status import NOT_COMPUTED, OK

ALWAYS, NEVER = 2.0, -1.0  # as a gate's reach


class Gate(NamedTuple):
    """An end's one burn. With no orbit both speeds are 0, and it is the whole excess speed."""

    burns: Real  # 1, or 0 for a flyby
    escape_speed_squared: Real
    orbital_speed: Real
    reach: Real  # the sine of the highest declination to which that burn is the best plan
    pole: Vector


class Passage(NamedTuple):
    """What is done at one end."""

    status: int
    dv: float
    impulses: float
    flight_time: float
    saving: float
    angles: tuple[float, ...]  # inclination, node and argument of periapsis


class Mission(NamedTuple):
    status: int
    dv: float
    departure_dv: float
    arrival_dv: float
    departure_impulses: float
    arrival_impulses: float
    departure_flight_time: float
    arrival_flight_time: float
    saving: float
    initial_inclination: float
    initial_raan: float
    initial_argument_of_periapsis: float
    final_inclination: float
    final_raan: float
    final_argument_of_periapsis: float
    c3: float
    right_ascension: float
    declination: float
    arrival_vinf: float
    arrival_right_ascension: float
    arrival_declination: float
    approach_declination: float
    transfer_angle: float


@inline_kernel
def through(gate: Gate, excess: Vector) -> Passage:
    """It is `not_computed` beyond the gate's reach, and has no angles."""
    energy, rise = dot(excess, excess), dot(excess, gate.pole)
    is_reached = (gate.reach >= 0) & (rise * rise <= gate.reach * gate.reach * energy)
    dv = gate.burns * (math.sqrt(energy + gate.escape_speed_squared) - gate.orbital_speed)
    return Passage(where(is_reached, OK, NOT_COMPUTED), dv, gate.burns, 0.0, 0.0, (0.0, 0.0, 0.0))


@inline_kernel
def joined(leg: Leg, arc: LambertArc, first: Passage, last: Passage) -> Mission:
    """The first part that has no solution gives the status."""
    status = where(
        arc.status != OK, arc.status, where(first.status != OK, first.status, last.status)
    )
    costs = status, first.dv + last.dv, first.dv, last.dv, first.impulses, last.impulses
    others = first.flight_time, last.flight_time, first.saving + last.saving
    figures: Any = costs + others + first.angles + last.angles + window_result(leg, arc)[1:]
    return Mission(*figures)


@inline_kernel
def by_gates(leg: Leg, arc: LambertArc, gates: tuple[Gate, Gate]) -> Mission:
    leaving, arriving = excess_velocities(leg, arc)
    return joined(leg, arc, through(gates[0], leaving), through(gates[1], arriving))


@inline_kernel
def quick_mission_cell(leg: Leg, gates: tuple[Gate, Gate]) -> Mission:
    return by_gates(leg, arc_householder(leg), gates)


@noalloc_kernel
def winding_mission_cell(leg: Leg, gates: tuple[Gate, Gate]) -> Mission:
    return by_gates(leg, multirev_arc(leg), gates)


@noalloc_kernel
def direct_mission_cell(leg: Leg, gates: tuple[Gate, Gate]) -> Mission:
    return by_gates(leg, solve_arc(leg), gates)
