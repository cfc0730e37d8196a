"""Lawden's test of whether a small third burn could improve an optimal two-burn transfer.

The primer vector p points along each burn and has unit length there. A small burn elsewhere lowers
the cost only where |p| > 1. With no time limit, p has no secular term, and on each orbit it is

    radial      a sin θ - b cos θ
    transverse  a cos θ + b sin θ + (a cos θ + b sin θ + d) / w
    normal      (f cos θ + g sin θ) / w

where θ is the angle from a burn, and w = 1 + e cos(anomaly). Both p and its rate are continuous
across a burn. See Lawden, Optimal Trajectories for Space Navigation (1963), chapter 5.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...chains.to_variables import change_of_velocity
from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.elementary import TAU, sincos
from ...numerics.vectors import Vector, X, Z, combine, dot, unit

SAMPLES = 128  # on each orbit
TOLERANCE = 1e-4  # the gain from a third burn is about the square of |p| - 1


class Primer(NamedTuple):
    """The primer vector at a point of an orbit, in radial, transverse and normal components."""

    vector: Vector
    rate: Vector  # per unit time, as an inertial observer sees it


class Place(NamedTuple):
    """A point of an orbit, and the speeds there."""

    radius: float
    radial: float
    transverse: float


@inline_kernel
def turned(vector: Vector, tilt: float) -> Vector:
    """Return a vector's components in axes that are turned about the radius."""
    (radial, along, normal), (sine, cosine) = vector, sincos(tilt)
    return radial, along * cosine + normal * sine, normal * cosine - along * sine


@inline_kernel
def primer_after(start: Primer, place: Place, sine: float, cosine: float) -> Primer:
    """Return the primer after a coast from `place`, through the angle with this sine and cosine.

    The transverse rate at the start is not used, since it follows from the rest.
    """
    h, turning = place.radius * place.transverse, place.transverse / place.radius
    w, slope = h * place.transverse, -h * place.radial
    (radial, along, normal), excess = start.vector, -start.rate[0] / turning
    a, b, d = along - excess, -radial, (w + 1) * excess - along
    f, g = normal * w, w * start.rate[2] / turning + normal * slope
    w, slope = 1 + (w - 1) * cosine + slope * sine, slope * cosine - (w - 1) * sine
    radial, wave = a * sine - b * cosine, a * cosine + b * sine
    excess, normal, scale = (wave + d) / w, (f * cosine + g * sine) / w, w / h**3
    sideways = g * cosine - f * sine - normal * slope
    rate = -scale * w * excess, -scale * (radial + excess * slope), scale * sideways
    return Primer((radial, wave + excess, normal), rate)


@noalloc_kernel
def fit_primer(first: Vector, last: Vector, place: Place, sweep: float) -> tuple[Primer, float]:
    """Return the primer at the start of an arc between two burns, and how badly it fits them.

    Two rates are unknown. They are fitted by least squares, so that p reaches the direction `last`
    and |p| is stationary at the start. The fit is exact unless a radius limit holds the arc back.
    """
    (sine, cosine), zero = sincos(sweep), (0.0, 0.0, 0.0)
    base, radial, normal = Primer(first, zero), Primer(zero, X), Primer(zero, Z)
    gap = combine(1.0, last, -1.0, primer_after(base, place, sine, cosine).vector)
    by_radial = primer_after(radial, place, sine, cosine).vector
    by_normal = primer_after(normal, place, sine, cosine).vector  # at right angles to `by_radial`
    period = place.radius / place.transverse  # makes a rate comparable with a vector
    fall = -period * dot(first, primer_after(base, place, 0.0, 1.0).rate)
    u, v = period * dot(first, primer_after(radial, place, 0.0, 1.0).rate), period * first[2]
    xx, xy = dot(by_radial, by_radial) + u * u, u * v
    yy = dot(by_normal, by_normal) + v * v + 1e-12  # a planar arc of 180° leaves that rate free
    to_x, to_y = dot(by_radial, gap) + u * fall, dot(by_normal, gap) + v * fall
    x = (yy * to_x - xy * to_y) / (xx * yy - xy * xy)
    y = (xx * to_y - xy * to_x) / (xx * yy - xy * xy)
    error = combine(1.0, gap, -1.0, combine(x, by_radial, y, by_normal))
    misfit = math.sqrt(dot(error, error) + (fall - x * u - y * v) ** 2)
    return primer_after(Primer(first, (x, 0.0, y)), place, 0.0, 1.0), misfit


@noalloc_kernel
def longest_primer(start: Primer, place: Place) -> float:
    """Return about the greatest |p| on a whole orbit."""
    (step_sine, step_cosine), sine, cosine, most = sincos(TAU / SAMPLES), 0.0, 1.0, 0.0
    for _ in range(SAMPLES):
        vector = primer_after(start, place, sine, cosine).vector
        most = max(most, dot(vector, vector))
        sine, cosine = (
            sine * step_cosine + cosine * step_sine,
            cosine * step_cosine - sine * step_sine,
        )
    return math.sqrt(most)


@noalloc_kernel
def passes_primer_test(table: np.ndarray) -> bool:
    """Return whether no small third burn can improve this two-burn transfer, with no time limit.

    False also means that the test does not apply, because the transfer is at a radius limit.
    """
    first, last = table[0], table[1]
    initial = Place(first[burns.RADIUS], first[burns.RADIAL_IN], first[burns.TRANSVERSE_IN])
    arc = Place(first[burns.RADIUS], first[burns.RADIAL_OUT], first[burns.TRANSVERSE_OUT])
    final = Place(last[burns.RADIUS], last[burns.RADIAL_OUT], last[burns.TRANSVERSE_OUT])
    tilt, last_tilt, sweep = first[burns.TILT], last[burns.TILT], last[burns.SWEEP]
    leaving = turned(unit(change_of_velocity(first, 1.0)), tilt)
    start, misfit = fit_primer(leaving, unit(change_of_velocity(last, 1.0)), arc, sweep)
    end = primer_after(start, arc, *sincos(sweep))
    before = Primer(turned(start.vector, -tilt), turned(start.rate, -tilt))
    after = Primer(turned(end.vector, last_tilt), turned(end.rate, last_tilt))
    longest = max(
        longest_primer(before, initial), longest_primer(start, arc), longest_primer(after, final)
    )
    return misfit < TOLERANCE and longest < 1 + TOLERANCE
