"""The ends of a mission whose velocities about the Sun are given, as those of a tour are."""

from ..compiler.jit import kernel, noalloc_kernel
from ..cruise.lambert import LambertArc
from ..cruise.launch_window import Leg
from ..escape.j2.cell import DriftInputs
from ..numerics.vectors import Vector
from ..status import OK
from .optimal import EndpointOrbit, drifting_mission, optimal_mission
from .single_burn import Mission, PeriapsisBurn, single_burn_mission

Burns = tuple[PeriapsisBurn, PeriapsisBurn]
Orbits = tuple[EndpointOrbit, EndpointOrbit]


@noalloc_kernel
def single_burn_ends_cell(leg: Leg, v1: Vector, v2: Vector, periapsis_burns: Burns) -> Mission:
    """Solve ends that need no search."""
    return single_burn_mission(leg, LambertArc(OK, v1, v2), periapsis_burns)


@kernel
def optimal_ends_cell(
    leg: Leg, v1: Vector, v2: Vector, periapsis_burns: Burns, ends: Orbits
) -> Mission:
    """Solve the ends, with a search at each that needs one."""
    return optimal_mission(leg, LambertArc(OK, v1, v2), periapsis_burns, ends)


@kernel
def drifting_ends_cell(
    leg: Leg, v1: Vector, v2: Vector, periapsis_burns: Burns, ends: Orbits, drift: DriftInputs
) -> Mission:
    """Solve the ends, where the initial orbit drifts under J2."""
    return drifting_mission(leg, LambertArc(OK, v1, v2), periapsis_burns, ends, drift)
