"""One cell of `escape` in which some of the parking orbit's angles are free."""

import math

from ... import burns
from ...compiler.jit import inline_kernel, kernel
from ...numerics.elementary import atan2, hypot, sincos, wrap
from ...numerics.vectors import Vector
from ..scaling import Scales, canonical_case
from ..types import Attitude, Case, Mount, Setting, Target
from .cell import (
    FIXED,
    Escape,
    Options,
    Solution,
    asymptote_from_periapsis,
    outputs,
    periapsis_burn,
    periapsis_burn_is_best,
    solve,
)
from .plane_geometry import (
    NOISE,
    Angles,
    angles_at,
    from_node,
    is_before,
    nearest_plane,
    plane_that_sees,
    settled,
    turned,
)

NEARLY_LEVEL = 1e-3  # a descent nears an inclination of 0 or pi, but never quite gets there


@inline_kernel
def or_zero(angle: float) -> float:
    return 0.0 if math.isnan(angle) else angle


@kernel
def case_seeing(setting: Setting, seen: Vector, omega: float) -> tuple[Case, Scales]:
    """With the target at `seen`, in the axes of `from_node`."""
    (x, y), target = turned(seen[0], seen[1], omega), setting.target
    aimed = Target(target.vinf, target.sense * x, y, seen[2], target.sense)
    return canonical_case(Setting(setting.parking, aimed, setting.limits))


@kernel
def with_free_periapsis(
    case: Case, seen: Vector, sense: float, options: Options
) -> tuple[Solution, float]:
    """The optimum, with the target above the plane, and the argument of periapsis for it."""
    if hypot(seen[0], seen[1]) < NOISE:
        return solve(case, FIXED, options), 0.0
    if seen[2] == 0 and periapsis_burn_is_best(case, options):
        ahead = atan2(case.y, case.x) - asymptote_from_periapsis(case)
        return periapsis_burn(case, 0.0), settled(sense * ahead)
    mount = Mount(seen[0], seen[1], case.z, 0.0, 0.0, 0.0, 1.0, sense, swivels=1.0, tips=0.0)
    found = solve(case, mount, options)
    return found, settled(found.turn[0])


@kernel
def with_free_plane(
    case: Case, at: Attitude, sense: float, options: Options
) -> tuple[Solution, Angles]:
    """For an ellipse whose argument of periapsis is fixed. Its table is not mirrored."""
    if periapsis_burn_is_best(case, options):
        sine, cosine = sincos(asymptote_from_periapsis(case))
        angles = plane_that_sees(at, turned(sense * cosine, sine, -at.omega) + (0.0,))
        if angles[0] < math.inf:
            return periapsis_burn(case, 0.0), angles
    s, free = (at.x, at.y, at.z), (1.0 * math.isnan(at.raan), 1.0 * math.isnan(at.inclination))
    mount = Mount(*s, or_zero(at.raan), or_zero(at.inclination), *sincos(at.omega), sense, *free)
    found = solve(case, mount, options)
    inclination, raan = angles_at(mount, *found.turn)
    seen, best = from_node(s, inclination, raan), (inclination, settled(raan))
    # Other angles may show the same target, or its mirror image in the plane, which costs the same.
    same, image = plane_that_sees(at, seen), plane_that_sees(at, (seen[0], seen[1], -seen[2]))
    best = same if is_before(same, best) else best
    if is_before(image, best):
        for number in range(len(found.table)):
            found.table[number, burns.TILT] *= -1
        best = image
    return found, best


@kernel
def free_escape_cell(
    setting: Setting, attitude: Attitude, impulses: int, limit: int, shelf: int
) -> Escape:
    options = Options(impulses, limit, shelf)
    sense, omega = setting.target.sense, or_zero(attitude.omega)
    s, (inclination, raan) = (attitude.x, attitude.y, attitude.z), nearest_plane(attitude)
    x, y, z = from_node(s, inclination, raan)
    seen = x, y, 0.0 if abs(z) < NOISE else z
    case, scales = case_seeing(setting, seen, omega)
    if case.e == 0 or not math.isnan(attitude.inclination + attitude.raan + attitude.omega):
        found = solve(case, FIXED, options)
    elif math.isnan(attitude.omega):
        found, omega = with_free_periapsis(case, seen, sense, options)
    else:
        found, (inclination, raan) = with_free_plane(case, attitude, sense, options)
        case = case_seeing(setting, from_node(s, inclination, raan), omega)[0]
        scales = Scales(scales.length, scales.speed, 0.0, 1.0)
        if math.isnan(attitude.inclination) and NOISE < math.sin(inclination) < NEARLY_LEVEL:
            level = 0.0 if inclination < 1 else math.pi
            other, its_scales = case_seeing(setting, from_node(s, level, raan), omega)
            flat = solve(other, FIXED, options)
            if burns.total_dv(flat.table) < burns.total_dv(found.table) * (
                1 + burns.MIN_SAVING_PER_BURN
            ):
                found, inclination, scales = flat, level, its_scales
    return outputs(case, scales, sense, found, (wrap(inclination), wrap(raan), wrap(omega)))
