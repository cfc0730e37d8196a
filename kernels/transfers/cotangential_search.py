"""The cheapest departure of a cotangential transfer, whose cost has several dips."""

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
    Case,
    Cotangential,
    Orbit,
    closest_approach,
    differences,
    make_case,
    second_burn,
    total_cost,
    transfer_from,
)
from .types import Orbits

SCAN = 96
SAMPLES = SCAN + 2  # each end has its neighbour from the other
RESOLVED = 3  # the scan along one orbit sees what is stretched no more than this along the other
WIDTH = TAU / SCAN
SINES, COSINES = np.sin(WIDTH * np.arange(SCAN)), np.cos(WIDTH * np.arange(SCAN))


@inline_kernel
def cost_at(angle: float, case: Case) -> float:
    y, x = sincos(angle)
    return total_cost(case, x, y)


refine = brent_minimizer(cost_at)


@inline_kernel
def mirrored(case: Case) -> Case:
    """The same transfers flown backwards, and reflected to be prograde again."""
    (q0, ex0, ey0, root0), (q2, ex2, ey2, root2), surface, k_top = case
    return Case(Orbit(q2, ex2, -ey2, root2), Orbit(q0, ex0, -ey0, root0), surface, k_top)


@inline_kernel
def stretch(case: Case, x: Real, y: Real) -> Real:
    """How fast the second burn moves along its orbit as the first moves from (x, y)."""
    a, bx, by, k_top = differences(case)
    return abs(k_top) / ((a + bx * x + by * y) ** 2 + (by * x - bx * y) ** 2)


@inline_kernel
def most_stretch(case: Case) -> Real:
    a, bx, by, k_top = differences(case)
    return (hypot(bx, by) + abs(a)) ** 2 / abs(k_top)


@noalloc_kernel
def best_dip(case: Case, least: Real, stretch_limit: float) -> tuple[Real, Real]:
    """The angle and cost of a scan's best dip, if that is below `least`. Else the angle is NaN."""
    costs, bounds, lowest = (
        stack_array(SAMPLES, least),
        stack_array(SCAN, least),
        broadcast_like(math.inf, least),
    )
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
def cost_beside(log_offset: float, args: tuple[Case, float, float]) -> float:
    case, centre, side = args
    return cost_at(centre + side * math.exp(log_offset), case)


refine_beside = brent_minimizer(cost_beside)


@noalloc_kernel
def search_beside_touch(case: Case, best: float, least: float) -> float:
    """Orbits that all but touch have dips at every scale about that point."""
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
def is_plain(case: Case) -> Real:
    """Orbits that touch need no search, and nor do circles."""
    final = case.final
    return (case.k_top == 0) | ((case.initial.ex == 0) & (final.ex == 0) & (final.ey == 0))


@noalloc_kernel
def cheapest_departure(case: Case) -> tuple[Real, Real]:
    """Scans along both orbits: a narrow dip in the departure angle is wide in the arrival angle."""
    # Nothing is below NaN, so a lane that has it stands aside.
    best, least = best_dip(case, where(is_plain(case), math.nan, math.inf), math.inf)
    if any_of((most_stretch(case) > RESOLVED) & ~is_plain(case)):
        backwards = mirrored(case)
        to_beat = where(most_stretch(case) > RESOLVED, least * (1 - 1e-11), math.nan)
        arrival = best_dip(backwards, to_beat, 1 / RESOLVED)[0]
        if any_of(~math.isnan(arrival)):
            y, x = sincos(arrival)
            _, x1, y1 = second_burn(backwards, x, y)
            departure = pull_inside(case, where(math.isnan(arrival), math.nan, atan2(-y1, x1)))
            cost = cost_at(departure, case)  # the stretch magnifies rounding too
            best, least = where(cost < least, (departure, cost), (best, least))
    return best, least


@noalloc_kernel
def pull_inside(case: Case, angle: Real) -> Real:
    """An optimum on the edge of the flyable angles may have rounded to just beyond it."""
    found, is_open, step = angle, ~math.isnan(angle), 0.0
    for _ in range(41):
        is_inside = is_open & (cost_at(angle + step, case) < math.inf)
        found, is_open = where(is_inside, angle + step, found), is_open & ~is_inside
        if not any_of(is_open):
            break
        step = -step if step > 0 else maximum(-2 * step, 1e-15)
    return found


@inline_kernel
def case_of(orbits: Orbits, apse: tuple[Real, Real], surface: Real) -> Case:
    """`apse` is the unit direction of the final periapsis."""
    (_, p0, e0, p2, e2), (x, y) = orbits, apse
    q2 = p0 / p2
    initial = Orbit(*broadcast_like((1.0, e0, 0.0, 1.0), e0))
    final = Orbit(q2, q2 * e2 * x, q2 * e2 * y, math.sqrt(1 / q2))
    return make_case(initial, final, p0 / (GRAZING * surface))


@inline_kernel
def departing_cell(
    orbits: Orbits, apse: tuple[Real, Real], departure: Real, surface: Real
) -> Cotangential:
    speed = math.sqrt(orbits.mu / orbits.p0)
    return transfer_from(case_of(orbits, apse, surface), departure, orbits.p0, speed)


@noalloc_kernel
def cheapest_cell(orbits: Orbits, apse: tuple[Real, Real], surface: Real) -> Cotangential:
    """Orbits that all but touch are handed on."""
    case = case_of(orbits, apse, surface)
    departure = closest_approach(case)  # between circles it is 0
    if any_of(~is_plain(case)):
        departure = where(is_plain(case), departure, cheapest_departure(case)[0])
    found = departing_cell(orbits, apse, departure, surface)
    is_rare = (most_stretch(case) > SCAN * RESOLVED) & ~is_plain(case)
    return Cotangential(where(is_rare, NOT_COMPUTED, found.status), *found[1:])


@noalloc_kernel
def near_touch_cell(orbits: Orbits, apse: tuple[float, float], surface: float) -> Cotangential:
    case = case_of(orbits, apse, surface)
    departure = search_beside_touch(case, *cheapest_departure(case))
    return departing_cell(orbits, apse, departure, surface)
