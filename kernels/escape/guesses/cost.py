"""What one of Jones & Ocampo's constructions costs, and its table of burns."""

import math
from typing import NamedTuple

import numpy as np

from ...arcs import radius_range, time_along
from ...burns import COAST, table_from_vectors
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...compiler.simd import any_of, broadcast_like, minimum, where
from ...conics import GRAZING, NOWHERE
from ...cruise.lambert import LambertArc, lambert_bracketed, lambert_householder
from ...cruise.lambert_geometry import LambertProblem
from ...numerics.elementary import Real
from ...numerics.vectors import combine, norm
from ...status import BELOW_SURFACE, INFEASIBLE, NOT_COMPUTED, OK
from ..scaling import Flight, scaled_case
from ..types import Case, Setting
from .constructions import (
    HERITAGE,
    LEVEL,
    ONE_IMPULSE,
    TIME_FIXED,
    TIME_FREE,
    Impulse,
    Impulses,
    arc_between,
    least_turned_normal,
    one_impulse,
    time_fixed,
    time_free,
)


class Guess(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    guess_error: float  # it takes an optimiser, so here it is left at zero


@inline_kernel
def last_leg(case: Case, burns: Impulses) -> LambertProblem:
    time = case.max_time - time_along(arc_between(burns[0], burns[1]))
    return LambertProblem(
        1.0, burns[1].position, burns[2].position, time, least_turned_normal(case)
    )


@inline_kernel
def joined(burns: Impulses, arc: LambertArc) -> Impulses:
    first, second, third = burns
    v1 = where(arc.status == OK, arc.v1, NOWHERE)
    return (
        first,
        Impulse(second.position, second.before, v1),
        Impulse(third.position, arc.v2, third.after),
    )


@inline_kernel
def quick_burns(case: Case, construction: Real) -> tuple[Impulses, Real]:
    """The burns, and whether their Lambert arc needs the slow, sure solver."""
    nowhere = Impulse(NOWHERE, NOWHERE, NOWHERE)
    burns, is_unsure = broadcast_like(((nowhere, nowhere, nowhere), False), construction)
    is_free = (construction == TIME_FREE) | (construction == HERITAGE)
    if any_of(is_free):
        burns = time_free(case, construction == HERITAGE)
    if any_of(construction == ONE_IMPULSE):
        burns = where(construction == ONE_IMPULSE, one_impulse(case), burns)
    if any_of(construction == TIME_FIXED):
        timed = time_fixed(case)
        problem, needs_arc = last_leg(case, timed), (construction == TIME_FIXED) & (case.z >= LEVEL)
        arc = lambert_householder(problem)
        burns = where(
            construction == TIME_FIXED, where(needs_arc, joined(timed, arc), timed), burns
        )
        is_unsure = needs_arc & (arc.status != OK) & (problem.time > 0)
    return burns, is_unsure


@noalloc_kernel
def sure_burns(case: Case, construction: int) -> Impulses:
    burns, is_unsure = quick_burns(case, float(construction))
    return joined(burns, lambert_bracketed(last_leg(case, burns), 0.0, 0.0)) if is_unsure else burns


@inline_kernel
def coasts_and_lowest(case: Case, burns: Impulses, construction: Real) -> tuple[Real, Real, Real]:
    found = broadcast_like((0.0, 0.0, math.inf), case.e)
    if any_of(construction != ONE_IMPULSE):
        out, back = arc_between(burns[0], burns[1]), arc_between(burns[1], burns[2])
        first, lowest = time_along(out), minimum(radius_range(out)[0], radius_range(back)[0])
        second = where(construction == TIME_FIXED, case.max_time - first, time_along(back))
        found = where(construction == ONE_IMPULSE, found, (first, second, lowest))
    return found


@inline_kernel
def size_of(burn: Impulse) -> Real:
    return norm(combine(1.0, burn.after, -1.0, burn.before))


@inline_kernel
def priced(setting: Setting, burns: Impulses, construction: Real, surface: Real) -> Guess:
    case, (length, speed, _, _) = scaled_case(setting)
    dv1, dv2, dv3 = size_of(burns[0]) * speed, size_of(burns[1]) * speed, size_of(burns[2]) * speed
    is_backwards = (setting.target.sense < 0) & (construction != ONE_IMPULSE)
    dv1, dv3 = where(is_backwards, (dv3, dv1), (dv1, dv3))
    first, second, lowest = coasts_and_lowest(case, burns, construction)
    dv, time = dv1 + dv2 + dv3, (first + second) * length / speed
    status = where(lowest * length < GRAZING * surface, BELOW_SURFACE, OK)
    return Guess(where(math.isfinite(dv + time), status, INFEASIBLE), dv, dv1, dv2, dv3, time, 0.0)


@noalloc_kernel
def quick_guess_cell(setting: Setting, construction: Real, surface: Real) -> Guess:
    burns, is_unsure = quick_burns(scaled_case(setting)[0], construction)
    found = priced(setting, burns, construction, surface)
    return Guess(where(is_unsure, NOT_COMPUTED, found.status), *found[1:])


@noalloc_kernel
def guess_cell(setting: Setting, construction: int, surface: float) -> Guess:
    burns = sure_burns(scaled_case(setting)[0], construction)
    return priced(setting, burns, float(construction), surface)


@kernel
def construct(case: Case, construction: int) -> np.ndarray:
    (r1, in1, out1), (r2, in2, out2), (r3, in3, out3) = burns = sure_burns(case, construction)
    if construction == ONE_IMPULSE:
        return table_from_vectors((r1,), (in1,), (out1,))
    table = table_from_vectors((r1, r2, r3), (in1, in2, in3), (out1, out2, out3))
    table[1, COAST], table[2, COAST], _ = coasts_and_lowest(case, burns, float(construction))
    return table


@kernel
def guess_flight(setting: Setting, construction: int) -> Flight:
    case, scales = scaled_case(setting)
    return Flight(construct(case, construction), scales)
