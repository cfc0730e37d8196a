"""The cheapest departure of a cotangential transfer, whose cost has several dips."""

import math

import numpy as np

from ..compiler.intrinsics import bits_of, float_of, interleave
from ..compiler.jit import kernel, lean_kernel
from ..conics import GRAZING
from ..numerics.brent import bracket_refiner
from ..numerics.elementary import TAU, atan2, sincos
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
from .orbits import Orbits

SCAN = 96
RESOLVED = 3  # the scan along one orbit sees what is stretched no more than this along the other
WIDTH = TAU / SCAN
SINES, COSINES = np.sin(WIDTH * np.arange(SCAN)), np.cos(WIDTH * np.arange(SCAN))


@lean_kernel
def cost_at(angle: float, case: Case) -> float:
    y, x = sincos(angle)
    return total_cost(case, x, y)


refine = bracket_refiner(cost_at)


@lean_kernel
def scan(case: Case, costs: np.ndarray) -> float:
    """Fill `costs`, and give the least."""
    for i in range(costs.size):
        costs[i] = total_cost(case, COSINES[i], SINES[i])
        interleave(2)
    least = bits_of(math.inf)  # positive floats order as their bits do, and integers vectorise
    for i in range(costs.size):
        least = min(least, bits_of(costs[i]))
    return float_of(least)


@lean_kernel
def mirrored(case: Case) -> Case:
    """The same transfers flown backwards, and reflected to be prograde again."""
    (q0, ex0, ey0), (q2, ex2, ey2), surface, k_top = case
    return Case(Orbit(q2, ex2, -ey2), Orbit(q0, ex0, -ey0), surface, k_top)


@lean_kernel
def stretch(case: Case, x: float, y: float) -> float:
    """How fast the second burn moves along its orbit as the first moves from (x, y)."""
    a, bx, by, k_top = differences(case)
    return abs(k_top) / ((a + bx * x + by * y) ** 2 + (by * x - bx * y) ** 2)


@lean_kernel
def refine_dips(
    case: Case, costs: np.ndarray, least: float, most_stretch: float
) -> tuple[float, float]:
    """The best angle among the scan's dips that could come below `least`, or NaN."""
    best = math.nan
    for i in range(SCAN):
        if costs[i] > costs[i - 1] or costs[i] > costs[i + 1 - SCAN] or costs[i] == math.inf:
            continue
        samples = costs[i - 1], costs[i], costs[i + 1 - SCAN]
        hopeful = samples[1] - (samples[0] + samples[2] - 2 * samples[1]) < least
        if hopeful and stretch(case, COSINES[i], SINES[i]) < most_stretch:
            angle, cost = refine(case, i * WIDTH, WIDTH, samples, 1e-13)
            if cost < least * (1 - 1e-13):
                best, least = angle if cost < samples[1] * (1 - 1e-15) else i * WIDTH, cost
    return best, least


@lean_kernel
def cost_beside(log_offset: float, args: tuple[Case, float, float]) -> float:
    case, centre, side = args
    return cost_at(centre + side * math.exp(log_offset), case)


refine_beside = bracket_refiner(cost_beside)


@lean_kernel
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


@kernel
def cheapest_departure(case: Case) -> float:
    """Scans along both orbits: a narrow dip in the departure angle is wide in the arrival angle."""
    a, bx, by, k_top = differences(case)
    if k_top == 0 or (case.initial.ex == 0 and case.final.ex == 0 and case.final.ey == 0):
        return closest_approach(case)  # between circles it is 0
    costs = np.empty(SCAN)
    best, least = refine_dips(case, costs, scan(case, costs) * (1 + 1e-9), math.inf)
    most_stretch = (math.sqrt(bx * bx + by * by) + abs(a)) ** 2 / abs(k_top)
    if most_stretch > RESOLVED:
        backwards = mirrored(case)
        scan(backwards, costs)
        arrival = refine_dips(backwards, costs, least * (1 - 1e-11), 1 / RESOLVED)[0]
        if not math.isnan(arrival):
            y, x = sincos(arrival)
            _, x1, y1 = second_burn(backwards, x, y)
            departure = pull_inside(case, atan2(-y1, x1))
            if cost_at(departure, case) < least:  # the stretch magnifies rounding too
                best, least = departure, cost_at(departure, case)
    return search_beside_touch(case, best, least) if most_stretch > SCAN * RESOLVED else best


@lean_kernel
def pull_inside(case: Case, angle: float) -> float:
    """An optimum on the edge of the flyable angles may have rounded to just beyond it."""
    for power in range(20):
        for step in (0.0, 1e-15 * 2.0**power, -1e-15 * 2.0**power):
            if cost_at(angle + step, case) < math.inf:
                return angle + step
    return angle


@lean_kernel
def cotangential_cell(
    orbits: Orbits, apse: tuple[float, float], departure: float, surface: float
) -> Cotangential:
    """`apse` is the unit direction of the final periapsis. A NaN `departure` is the cheapest."""
    (mu, p0, e0, p2, e2), (x, y) = orbits, apse
    q2 = p0 / p2
    initial, final = Orbit(1.0, e0, 0.0), Orbit(q2, q2 * e2 * x, q2 * e2 * y)
    case = make_case(initial, final, p0 / (GRAZING * surface))
    departure = cheapest_departure(case) if math.isnan(departure) else departure
    return transfer_from(case, departure, p0, math.sqrt(mu / p0))
