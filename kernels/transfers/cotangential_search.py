"""The search for the cheapest departure of a cotangential transfer.

The cost has several local minima. It is scanned along both orbits, and each minimum that might be
the best is refined by Brent's method. Units are those of `cotangential`.
"""

import math

import numpy as np

from ..compiler.jit import inline_kernel, noalloc_kernel
from ..compiler.memory import stack_array
from ..compiler.simd import any_of, broadcast_like, fma, maximum, minimum, where
from ..conics import GRAZING
from ..numerics.brent import brent_minimizer, next_below, three_samples
from ..numerics.elementary import TAU, Real, atan2, hypot, sincos
from ..status import NOT_COMPUTED
from .cotangential import (
    ConicCoefficients,
    Cotangential,
    CotangentialCase,
    closest_approach,
    differences,
    make_case,
    second_burn,
    total_cost,
    transfer_from,
)
from .types import Orbits

SCAN = 96
SAMPLES = SCAN + 2  # each end of the scan is repeated beyond the other
RESOLVED = 3  # a scan along one orbit resolves the other up to this `stretch`
WIDTH = TAU / SCAN
SINES, COSINES = np.sin(WIDTH * np.arange(SCAN)), np.cos(WIDTH * np.arange(SCAN))


@inline_kernel
def cost_at(angle: float, case: CotangentialCase) -> float:
    """Return the Δv of the transfer that leaves at this true anomaly."""
    y, x = sincos(angle)
    return total_cost(case, x, y)


refine = brent_minimizer(cost_at)


@inline_kernel
def mirrored(case: CotangentialCase) -> CotangentialCase:
    """Return the case flown backwards, and reflected so that it is prograde again."""
    (q0, ex0, ey0, root0), (q2, ex2, ey2, root2), surface, k_top = case
    return CotangentialCase(
        ConicCoefficients(q2, ex2, -ey2, root2),
        ConicCoefficients(q0, ex0, -ey0, root0),
        surface,
        k_top,
    )


@inline_kernel
def stretch(case: CotangentialCase, x: Real, y: Real) -> Real:
    """Return the rate of the arrival angle with respect to the departure angle, at (x, y)."""
    a, bx, by, k_top = differences(case)
    return abs(k_top) / ((a + bx * x + by * y) ** 2 + (by * x - bx * y) ** 2)


@inline_kernel
def most_stretch(case: CotangentialCase) -> Real:
    """Return the greatest `stretch` over all departures."""
    a, bx, by, k_top = differences(case)
    return (hypot(bx, by) + abs(a)) ** 2 / abs(k_top)


@noalloc_kernel
def best_local_minimum(
    case: CotangentialCase, least: Real, stretch_limit: float
) -> tuple[Real, Real]:
    """Return the angle and cost of the best local minimum of a scan.

    The angle is NaN unless the cost is below `least`. Minima whose `stretch` reaches
    `stretch_limit` are skipped.
    """
    costs = stack_array(SAMPLES, least)
    bounds = stack_array(SCAN, least)
    lowest = broadcast_like(math.inf, least)
    for i in range(SCAN):
        costs[i + 1] = total_cost(case, COSINES[i], SINES[i])
        lowest = minimum(costs[i + 1], lowest)
    costs[0], costs[SCAN + 1] = costs[SCAN], costs[1]
    least = minimum(lowest * (1 + 1e-9), least) if stretch_limit == math.inf else least
    best, place, last = broadcast_like((math.nan, math.nan, math.nan), least)
    for i in range(SCAN - 1, -1, -1):
        left, cost, right = costs[i], costs[i + 1], costs[i + 2]
        bounds[i] = where(cost <= minimum(left, right), fma(3.0, cost, -left - right), math.inf)
        if any_of(bounds[i] < least):
            place = where(bounds[i] < least, i, place)
            last = maximum(last, place)
    while any_of(place >= 0):
        samples, (y, x) = three_samples(costs, place), sincos(place * WIDTH)
        start = where(stretch(case, x, y) < stretch_limit, place * WIDTH, math.nan)
        angle, cost = refine(case, start, WIDTH, samples, 1e-13)
        angle = where(cost < samples[1] * (1 - 1e-15), angle, start)
        best, least = where(
            (start >= 0) & (cost < least * (1 - 1e-13)), (angle, cost), (best, least)
        )
        if not any_of(place < last):  # as a rule there is only one
            break
        place = next_below(bounds, SCAN, place, least)
    return best, least


@noalloc_kernel
def cost_beside(log_offset: float, args: tuple[CotangentialCase, float, float]) -> float:
    """Return the Δv of a departure exp(`log_offset`) radians to one side of a centre."""
    case, centre, side = args
    return cost_at(centre + side * math.exp(log_offset), case)


refine_beside = brent_minimizer(cost_beside)


@noalloc_kernel
def search_beside_touch(case: CotangentialCase, best: float, least: float) -> float:
    """Return the best departure angle, after also searching close to where the orbits nearly touch.

    The cost has minima at every scale around that point, so the scan is logarithmic.
    """
    centre = closest_approach(case)
    for side in (-1.0, 1.0):
        args, samples = (case, centre, side), (-math.inf, -math.inf, -math.inf)
        for log_offset in range(-70, -3):
            samples = samples[1], samples[2], cost_beside(log_offset / 5, args)
            if samples[0] > samples[1] <= samples[2]:
                found, cost = refine_beside(args, (log_offset - 1) / 5, 0.2, samples, 1e-10)
                if cost < least * (1 - 1e-13):
                    best, least = centre + side * math.exp(found), cost
    return best


@inline_kernel
def needs_no_search(case: CotangentialCase) -> Real:
    """Return whether the orbits touch or are both circles."""
    final = case.final
    return (case.k_top == 0) | ((case.initial.ex == 0) & (final.ex == 0) & (final.ey == 0))


@noalloc_kernel
def cheapest_departure(case: CotangentialCase) -> tuple[Real, Real]:
    """Return the angle and cost of the cheapest departure, from scans along both orbits.

    A minimum that is narrow in the departure angle is wide in the arrival angle.
    """
    # No cost is below NaN, so a lane that is given NaN takes no part in the search.
    best, least = best_local_minimum(
        case, where(needs_no_search(case), math.nan, math.inf), math.inf
    )
    if any_of((most_stretch(case) > RESOLVED) & ~needs_no_search(case)):
        backwards = mirrored(case)
        to_beat = where(most_stretch(case) > RESOLVED, least * (1 - 1e-11), math.nan)
        arrival = best_local_minimum(backwards, to_beat, 1 / RESOLVED)[0]
        if any_of(~math.isnan(arrival)):
            y, x = sincos(arrival)
            _, x1, y1 = second_burn(backwards, x, y)
            departure = pull_inside(case, where(math.isnan(arrival), math.nan, atan2(-y1, x1)))
            cost = cost_at(departure, case)  # the stretch magnifies rounding too
            best, least = where(cost < least, (departure, cost), (best, least))
    return best, least


@noalloc_kernel
def pull_inside(case: CotangentialCase, angle: Real) -> Real:
    """Return a nearby angle that can be flown, if rounding put this one just beyond the edge."""
    found, is_open, step = angle, ~math.isnan(angle), 0.0
    for _ in range(41):
        is_inside = is_open & (cost_at(angle + step, case) < math.inf)
        found, is_open = where(is_inside, angle + step, found), is_open & ~is_inside
        if not any_of(is_open):
            break
        step = -step if step > 0 else maximum(-2 * step, 1e-15)
    return found


@inline_kernel
def scale_orbits(orbits: Orbits, apse: tuple[Real, Real], surface: Real) -> CotangentialCase:
    """Return the case in units of p0. `apse` is the unit direction of the final periapsis."""
    (_, p0, e0, p2, e2), (x, y) = orbits, apse
    q2 = p0 / p2
    initial = ConicCoefficients(*broadcast_like((1.0, e0, 0.0, 1.0), e0))
    final = ConicCoefficients(q2, q2 * e2 * x, q2 * e2 * y, math.sqrt(1 / q2))
    return make_case(initial, final, p0 / (GRAZING * surface))


@inline_kernel
def departing_cell(
    orbits: Orbits, apse: tuple[Real, Real], departure: Real, surface: Real
) -> Cotangential:
    """Solve `cotangential` for a given departure anomaly."""
    speed = math.sqrt(orbits.mu / orbits.p0)
    return transfer_from(scale_orbits(orbits, apse, surface), departure, orbits.p0, speed)


@noalloc_kernel
def cheapest_cell(orbits: Orbits, apse: tuple[Real, Real], surface: Real) -> Cotangential:
    """Solve `cotangential` for the cheapest departure, in lanes.

    Orbits that nearly touch are left as NOT_COMPUTED for `near_touch_cell`.
    """
    case = scale_orbits(orbits, apse, surface)
    departure = closest_approach(case)  # between circles it is 0
    if any_of(~needs_no_search(case)):
        departure = where(needs_no_search(case), departure, cheapest_departure(case)[0])
    found = departing_cell(orbits, apse, departure, surface)
    is_rare = (most_stretch(case) > SCAN * RESOLVED) & ~needs_no_search(case)
    return Cotangential(where(is_rare, NOT_COMPUTED, found.status), *found[1:])


@noalloc_kernel
def near_touch_cell(orbits: Orbits, apse: tuple[float, float], surface: float) -> Cotangential:
    """Solve one cell of `cotangential` whose orbits nearly touch."""
    case = scale_orbits(orbits, apse, surface)
    departure = search_beside_touch(case, *cheapest_departure(case))
    return departing_cell(orbits, apse, departure, surface)
