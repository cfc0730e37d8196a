"""One cell of `escape` in which some of the parking orbit's angles are free."""

import math

from ... import burns
from ...compiler.jit import inline_kernel, kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector
from ..scaling import Scales, scale_and_align_escape
from ..types import EscapeInputs, ExcessVelocity, FreeOrientation, OrbitOrientation, ScaledEscape
from .cell import (
    FIXED_ORIENTATION,
    Escape,
    EscapeSolution,
    SearchOptions,
    asymptote_from_periapsis,
    escape_outputs,
    periapsis_burn,
    periapsis_burn_is_best,
    solve_escape,
)
from .plane_geometry import (
    NOISE,
    PlaneAngles,
    angles_at,
    is_preferred,
    nearest_plane,
    plane_with_target_at,
    rotate_components,
    to_node_axes,
    wrap_with_tolerance,
)

NEARLY_EQUATORIAL = 1e-3  # a descent approaches an inclination of 0 or pi, but never reaches it


@inline_kernel
def or_zero(angle: float) -> float:
    """Return the angle, or 0 if it is free (NaN)."""
    return 0.0 if math.isnan(angle) else angle


@kernel
def case_with_target(
    inputs: EscapeInputs, direction: Vector, omega: float
) -> tuple[ScaledEscape, Scales]:
    """Return the scaled escape whose target lies in `direction`, in the axes of `to_node_axes`."""
    (x, y), target = rotate_components(direction[0], direction[1], omega), inputs.target
    aimed = ExcessVelocity(target.vinf, target.sense * x, y, direction[2], target.sense)
    return scale_and_align_escape(EscapeInputs(inputs.parking, aimed, inputs.limits))


@kernel
def solve_free_periapsis(
    case: ScaledEscape, direction: Vector, sense: float, options: SearchOptions
) -> tuple[EscapeSolution, float]:
    """Return the optimal escape and its argument of periapsis, where that angle is free.

    The escape is mirrored so that the target is above the plane.
    """
    if hypot(direction[0], direction[1]) < NOISE:
        return solve_escape(case, FIXED_ORIENTATION, options), 0.0
    if direction[2] == 0 and periapsis_burn_is_best(case, options):
        ahead = atan2(case.y, case.x) - asymptote_from_periapsis(case)
        return periapsis_burn(case, 0.0), wrap_with_tolerance(sense * ahead)
    free_orientation = FreeOrientation(
        direction[0],
        direction[1],
        case.z,
        0.0,
        0.0,
        0.0,
        1.0,
        sense,
        raan_is_free=1.0,
        inclination_is_free=0.0,
    )
    found = solve_escape(case, free_orientation, options)
    return found, wrap_with_tolerance(found.angle_vars[0])


@kernel
def solve_free_plane(
    case: ScaledEscape, orientation: OrbitOrientation, sense: float, options: SearchOptions
) -> tuple[EscapeSolution, PlaneAngles]:
    """Return the optimal escape with its inclination and node, where either of those is free.

    The orbit is an ellipse whose argument of periapsis is given. The escape is not mirrored.
    """
    if periapsis_burn_is_best(case, options):
        sine, cosine = sincos(asymptote_from_periapsis(case))
        angles = plane_with_target_at(
            orientation, rotate_components(sense * cosine, sine, -orientation.omega) + (0.0,)
        )
        if angles[0] < math.inf:
            return periapsis_burn(case, 0.0), angles
    s = (orientation.x, orientation.y, orientation.z)
    free = (1.0 * math.isnan(orientation.raan), 1.0 * math.isnan(orientation.inclination))
    free_orientation = FreeOrientation(
        *s,
        or_zero(orientation.raan),
        or_zero(orientation.inclination),
        *sincos(orientation.omega),
        sense,
        *free,
    )
    found = solve_escape(case, free_orientation, options)
    inclination, raan = angles_at(free_orientation, *found.angle_vars)
    direction, best = to_node_axes(s, inclination, raan), (inclination, wrap_with_tolerance(raan))
    # Other angles may put the target in the same place relative to the orbit, or in its mirror
    # image. Those cost the same, and the least are returned.
    same = plane_with_target_at(orientation, direction)
    image = plane_with_target_at(orientation, (direction[0], direction[1], -direction[2]))
    best = same if is_preferred(same, best) else best
    if is_preferred(image, best):
        for number in range(len(found.table)):
            found.table[number, burns.TILT] *= -1
        best = image
    return found, best


@kernel
def free_escape_cell(
    inputs: EscapeInputs, orientation: OrbitOrientation, impulses: int, limit: int, model_table: int
) -> Escape:
    """Solve one cell of `escape` in which some angles are free,
    and return their best values too.
    """
    options = SearchOptions(impulses, limit, model_table)
    sense, omega = inputs.target.sense, or_zero(orientation.omega)
    s = (orientation.x, orientation.y, orientation.z)
    inclination, raan = nearest_plane(orientation)
    x, y, z = to_node_axes(s, inclination, raan)
    direction = x, y, 0.0 if abs(z) < NOISE else z
    case, scales = case_with_target(inputs, direction, omega)
    if case.e == 0 or not math.isnan(
        orientation.inclination + orientation.raan + orientation.omega
    ):
        found = solve_escape(case, FIXED_ORIENTATION, options)
    elif math.isnan(orientation.omega):
        found, omega = solve_free_periapsis(case, direction, sense, options)
    else:
        found, (inclination, raan) = solve_free_plane(case, orientation, sense, options)
        case = case_with_target(inputs, to_node_axes(s, inclination, raan), omega)[0]
        scales = Scales(scales.length, scales.speed, 0.0, 1.0)
        if (
            math.isnan(orientation.inclination)
            and NOISE < math.sin(inclination) < NEARLY_EQUATORIAL
        ):
            level = 0.0 if inclination < 1 else math.pi
            other, its_scales = case_with_target(inputs, to_node_axes(s, level, raan), omega)
            flat = solve_escape(other, FIXED_ORIENTATION, options)
            if burns.total_dv(flat.table) < burns.total_dv(found.table) * (
                1 + burns.MIN_SAVING_PER_BURN
            ):
                found, inclination, scales = flat, level, its_scales
    return escape_outputs(case, scales, sense, found, (wrap(inclination), wrap(raan), wrap(omega)))
