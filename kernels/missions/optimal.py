"""A mission with the optimal escape at one end, and the optimal capture at the other."""

from typing import Any, NamedTuple

import numpy as np

from ..chains.limits import Limits
from ..compiler.jit import inline_kernel, kernel
from ..cruise.launch_window import Leg, excess_velocities, solve_arc
from ..escape.j2.cell import Drift, angles_at_epoch, drifting_escape_cell
from ..escape.optimal.burn_count import ALL
from ..escape.optimal.cell import Escape
from ..escape.optimal.free_angles import free_escape_cell
from ..escape.types import Attitude, Parking, Setting, Target
from ..numerics.elementary import Real
from ..numerics.vectors import Vector, X, cross, dot, norm, scale
from ..status import OK
from .single_burn import Gate, Mission, Passage, joined, through


class End(NamedTuple):
    """The orbit at one end, in its body's equator frame."""

    is_used: Real  # 1, or 0 where the cell has no orbit there
    sense: Real  # 1 to escape, -1 to be captured
    parking: Parking
    limits: Limits
    angles: tuple[Real, Real, Real]  # as in `Attitude`
    node: Vector  # the equator's x axis
    impulses: Real
    shelf: Real  # of the models of an escape


@inline_kernel
def posed(end: End, gate: Gate, excess: Vector) -> tuple[Setting, Attitude]:
    vinf = norm(excess)
    s = scale(1 / vinf, excess) if vinf > 0 else X
    x, y, z = dot(s, end.node), dot(s, cross(gate.pole, end.node)), dot(s, gate.pole)
    setting = Setting(end.parking, Target(vinf, x, y, z, end.sense), end.limits)
    return setting, Attitude(x, y, z, *end.angles)


@inline_kernel
def impulses_needed(end: End, gate: Gate, excess: Vector) -> int:
    return 1 if through(gate, excess).status == OK else int(end.impulses)


@kernel
def escape_from(end: End, gate: Gate, excess: Vector) -> Escape:
    setting, attitude = posed(end, gate, excess)
    impulses = impulses_needed(end, gate, excess)
    limit: Any = np.int64(ALL)  # a literal would compile it all again
    return free_escape_cell(setting, attitude, impulses, limit, int(end.shelf))


@kernel
def drifting_escape_from(end: End, gate: Gate, excess: Vector, drift: Drift) -> Escape:
    """Its angles are those at the first burn."""
    setting, attitude = posed(end, gate, excess)
    impulses = impulses_needed(end, gate, excess)
    return drifting_escape_cell(setting, attitude, drift, impulses, int(end.shelf))


@inline_kernel
def passage_of(escape: Escape, gate: Gate, excess: Vector, angles: tuple[float, ...]) -> Passage:
    """Within the gate's reach, the cost keeps the bits that it has in lanes."""
    direct = through(gate, excess)
    dv = direct.dv if direct.status == OK else escape.dv
    saving = escape.saving if escape.impulses_used > 1 else 0.0
    return Passage(escape.status, dv, escape.impulses_used, escape.flight_time, saving, angles)


@kernel
def passage(end: End, gate: Gate, excess: Vector, is_wanted: bool) -> Passage:
    if not (is_wanted and end.is_used):
        return through(gate, excess)
    escape = escape_from(end, gate, excess)
    angles = escape.inclination, escape.raan, escape.argument_of_periapsis
    return passage_of(escape, gate, excess, angles)


@kernel
def mission_cell(leg: Leg, gates: tuple[Gate, Gate], ends: tuple[End, End]) -> Mission:
    arc = solve_arc(leg)
    leaving, arriving = excess_velocities(leg, arc)
    first = passage(ends[0], gates[0], leaving, arc.status == OK)
    last = passage(ends[1], gates[1], arriving, arc.status == OK and first.status == OK)
    return joined(leg, arc, first, last)


@kernel
def drifting_mission_cell(
    leg: Leg, gates: tuple[Gate, Gate], ends: tuple[End, End], drift: Drift
) -> Mission:
    arc = solve_arc(leg)
    leaving, arriving = excess_velocities(leg, arc)
    first = through(gates[0], leaving)
    if arc.status == OK:
        escape = drifting_escape_from(ends[0], gates[0], leaving, drift)
        angles = angles_at_epoch(escape, ends[0].parking.e, drift)
        first = passage_of(escape, gates[0], leaving, angles)
    last = passage(ends[1], gates[1], arriving, arc.status == OK and first.status == OK)
    return joined(leg, arc, first, last)
