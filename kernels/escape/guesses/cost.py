"""The cost of each of Jones & Ocampo's constructions, and its table of burns."""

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
from ..scaling import ScaledBurns, scale_escape
from ..types import EscapeInputs, ScaledEscape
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
    """The outputs of `escape_guess` for one cell."""

    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    guess_error: float  # needs the optimiser, so only `guess_with_error_cell` fills it in


@inline_kernel
def last_coast_problem(case: ScaledEscape, burns: Impulses) -> LambertProblem:
    """Return the Lambert problem from the second burn to the third, in the time that is left."""
    time = case.max_time - time_along(arc_between(burns[0], burns[1]))
    return LambertProblem(
        1.0, burns[1].position, burns[2].position, time, least_turned_normal(case)
    )


@inline_kernel
def with_lambert_arc(burns: Impulses, arc: LambertArc) -> Impulses:
    """Return the burns with this arc's velocities between the second and the third."""
    first, second, third = burns
    v1 = where(arc.status == OK, arc.v1, NOWHERE)
    return (
        first,
        Impulse(second.position, second.before, v1),
        Impulse(third.position, arc.v2, third.after),
    )


@inline_kernel
def burns_householder(case: ScaledEscape, construction: Real) -> tuple[Impulses, Real]:
    """Return a construction's burns, and whether its Lambert arc needs the bracketed solver."""
    nowhere = Impulse(NOWHERE, NOWHERE, NOWHERE)
    burns, needs_bracketing = broadcast_like(((nowhere, nowhere, nowhere), False), construction)
    is_free = (construction == TIME_FREE) | (construction == HERITAGE)
    if any_of(is_free):
        burns = time_free(case, construction == HERITAGE)
    if any_of(construction == ONE_IMPULSE):
        burns = where(construction == ONE_IMPULSE, one_impulse(case), burns)
    if any_of(construction == TIME_FIXED):
        timed = time_fixed(case)
        problem = last_coast_problem(case, timed)
        needs_arc = (construction == TIME_FIXED) & (case.z >= LEVEL)
        arc = lambert_householder(problem)
        burns = where(
            construction == TIME_FIXED, where(needs_arc, with_lambert_arc(timed, arc), timed), burns
        )
        needs_bracketing = needs_arc & (arc.status != OK) & (problem.time > 0)
    return burns, needs_bracketing


@noalloc_kernel
def burns_bracketed(case: ScaledEscape, construction: int) -> Impulses:
    """Return a construction's burns, using the bracketed Lambert solver where necessary."""
    burns, needs_bracketing = burns_householder(case, float(construction))
    return (
        with_lambert_arc(burns, lambert_bracketed(last_coast_problem(case, burns), 0.0, 0.0))
        if needs_bracketing
        else burns
    )


@inline_kernel
def coasts_and_lowest(
    case: ScaledEscape, burns: Impulses, construction: Real
) -> tuple[Real, Real, Real]:
    """Return the durations of the two coasts, and the lowest radius flown."""
    found = broadcast_like((0.0, 0.0, math.inf), case.e)
    if any_of(construction != ONE_IMPULSE):
        out, back = arc_between(burns[0], burns[1]), arc_between(burns[1], burns[2])
        first, lowest = time_along(out), minimum(radius_range(out)[0], radius_range(back)[0])
        second = where(construction == TIME_FIXED, case.max_time - first, time_along(back))
        found = where(construction == ONE_IMPULSE, found, (first, second, lowest))
    return found


@inline_kernel
def impulse_size(burn: Impulse) -> Real:
    return norm(combine(1.0, burn.after, -1.0, burn.before))


@inline_kernel
def evaluate_guess(
    inputs: EscapeInputs, burns: Impulses, construction: Real, surface: Real
) -> Guess:
    """Return the Δv, flight time and status of a construction's burns, in the caller's units."""
    case, (length, speed, _, _) = scale_escape(inputs)
    dv1 = impulse_size(burns[0]) * speed
    dv2 = impulse_size(burns[1]) * speed
    dv3 = impulse_size(burns[2]) * speed
    is_backwards = (inputs.target.sense < 0) & (construction != ONE_IMPULSE)
    dv1, dv3 = where(is_backwards, (dv3, dv1), (dv1, dv3))
    first, second, lowest = coasts_and_lowest(case, burns, construction)
    dv, time = dv1 + dv2 + dv3, (first + second) * length / speed
    status = where(lowest * length < GRAZING * surface, BELOW_SURFACE, OK)
    return Guess(where(math.isfinite(dv + time), status, INFEASIBLE), dv, dv1, dv2, dv3, time, 0.0)


@noalloc_kernel
def guess_householder_cell(inputs: EscapeInputs, construction: Real, surface: Real) -> Guess:
    """Solve `escape_guess` in lanes.

    A hard Lambert arc is left as NOT_COMPUTED for `guess_cell`.
    """
    burns, needs_bracketing = burns_householder(scale_escape(inputs)[0], construction)
    found = evaluate_guess(inputs, burns, construction, surface)
    return Guess(where(needs_bracketing, NOT_COMPUTED, found.status), *found[1:])


@noalloc_kernel
def guess_cell(inputs: EscapeInputs, construction: int, surface: float) -> Guess:
    """Solve any one cell of `escape_guess`."""
    burns = burns_bracketed(scale_escape(inputs)[0], construction)
    return evaluate_guess(inputs, burns, float(construction), surface)


@kernel
def construction_table(case: ScaledEscape, construction: int) -> np.ndarray:
    """Return a construction as a table of burns, in canonical units."""
    (r1, in1, out1), (r2, in2, out2), (r3, in3, out3) = burns = burns_bracketed(case, construction)
    if construction == ONE_IMPULSE:
        return table_from_vectors((r1,), (in1,), (out1,))
    table = table_from_vectors((r1, r2, r3), (in1, in2, in3), (out1, out2, out3))
    table[1, COAST], table[2, COAST], _ = coasts_and_lowest(case, burns, float(construction))
    return table


@kernel
def guess_burns(inputs: EscapeInputs, construction: int) -> ScaledBurns:
    """Return a construction's table of burns and its scales, for a plan."""
    case, scales = scale_escape(inputs)
    return ScaledBurns(construction_table(case, construction), scales)
