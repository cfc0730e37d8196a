"""The one-tangent transfer: a tangent burn, an arc of a given angle, and a burn in any direction.

With u = 1/radius, a tangent burn at the angle t1 adds k (1 - cos(t - t1)) to u(t), and k to 1/p.
The radius of arrival fixes k.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arcs import ConicArc, anomaly_terms_at_end, arc_from, eccentricity, radius_range, time_along
from ..burns import Burn, ConicPoint, tangent_row
from ..compiler.jit import inline_kernel, kernel
from ..compiler.simd import fma, where
from ..conics import GRAZING
from ..numerics.elementary import Real, SinCos, hypot, sincos
from ..status import BELOW_SURFACE, INFEASIBLE, OK
from .types import Orbits


class TransferAngles(NamedTuple):
    """The sines and cosines of the three angles that fix a one-tangent transfer."""

    departure: SinCos  # the true anomaly on the initial orbit
    half_sweep: SinCos
    arrival: SinCos  # the true anomaly on the final orbit


class OneTangentArc(NamedTuple):
    """The costs of a one-tangent transfer, and the range of radii that it covers."""

    dv1: Real
    dv2: Real
    time: Real  # NaN if there is no such arc
    e: Real
    lowest: Real  # radius
    highest: Real


class OneTangent(NamedTuple):
    """The outputs of `one_tangent` for one cell."""

    status: int
    dv: float
    dv1: float
    dv2: float
    flight_time: float
    transfer_eccentricity: float


@inline_kernel
def add_sweep(start: SinCos, half_sweep: SinCos) -> SinCos:
    """Return the sine and cosine of an angle plus a sweep, given those of half the sweep."""
    sine, cosine = 2 * half_sweep[0] * half_sweep[1], fma(-2 * half_sweep[0], half_sweep[0], 1.0)
    return fma(start[0], cosine, start[1] * sine), fma(start[1], cosine, -start[0] * sine)


@inline_kernel
def transfer_arc(orbits: Orbits, angles: TransferAngles) -> ConicArc:
    """Return the arc between the two burns. Its p is NaN if there is no such arc."""
    (_, p0, e0, p2, e2), (departure, half_sweep, arrival) = orbits, angles
    # These are in units of 1/p0.
    gap = fma(e2, arrival[1], 1.0) * (p0 / p2) - fma(e0, add_sweep(departure, half_sweep)[1], 1.0)
    leverage = 2 * half_sweep[0] ** 2
    k = where(abs(gap) < 1e-14, 0.0, where(leverage > 1e-24, gap / leverage, math.nan))
    ratio = where(k > -1, 1 / (1 + k), math.nan)
    u, e_sin = ratio * fma(e0, departure[1], 1.0), ratio * e0 * departure[0]
    return arc_from(ratio * p0, u, e_sin, *half_sweep)


@inline_kernel
def local_velocity(mu: Real, p: Real, u: Real, e_sin: Real) -> tuple[Real, Real]:
    """Return the radial and transverse speeds on a conic,
    from 1 + e cos(anomaly) and e sin(anomaly).
    """
    speed = math.sqrt(mu / p)
    return speed * e_sin, speed * u


@inline_kernel
def arrival_speeds(orbits: Orbits, arc: ConicArc, arrival: SinCos) -> tuple[Real, Real, Real, Real]:
    """Return the radial and transverse speeds before the second burn, and then those after it."""
    mu, _, _, p2, e2 = orbits
    after = local_velocity(mu, p2, fma(e2, arrival[1], 1.0), e2 * arrival[0])
    return local_velocity(mu, arc.p, *anomaly_terms_at_end(arc)) + after


@inline_kernel
def one_tangent(orbits: Orbits, angles: TransferAngles) -> OneTangentArc:
    """Return the Δv of both burns, the flight time, and the shape of the arc."""
    (mu, p0, e0, _, _), (sine, cosine), arc = orbits, angles.departure, transfer_arc(orbits, angles)
    dv1 = abs(math.sqrt(arc.p / p0) - 1) * hypot(
        *local_velocity(mu, p0, 1 + e0 * cosine, e0 * sine)
    )
    radial_in, transverse_in, radial_out, transverse_out = arrival_speeds(
        orbits, arc, angles.arrival
    )
    dv2 = hypot(radial_out - radial_in, transverse_out - transverse_in)
    time, e = time_along(arc) / math.sqrt(mu), eccentricity(arc)
    return OneTangentArc(dv1, dv2, time, e, *radius_range(arc))


@inline_kernel
def one_tangent_cell(orbits: Orbits, angles: TransferAngles, surface: Real) -> OneTangent:
    """Solve `one_tangent`."""
    flown = one_tangent(orbits, angles)
    status = where(flown.lowest < GRAZING * surface, BELOW_SURFACE, OK)
    status = where(flown.time < math.inf, status, INFEASIBLE)
    return OneTangent(status, flown.dv1 + flown.dv2, flown.dv1, flown.dv2, flown.time, flown.e)


@kernel
def one_tangent_burns(orbits: Orbits, departure: float, sweep: float, arrival: float) -> np.ndarray:
    """Return a one-tangent transfer as a table of burns, for a plan."""
    mu, p0, e0, p2, e2 = orbits
    angles = TransferAngles(sincos(departure), sincos(sweep / 2), sincos(arrival))
    arc, start = transfer_arc(orbits, angles), ConicPoint(p0, e0, math.sqrt(mu / p0), departure)
    time, radius = time_along(arc) / math.sqrt(mu), p2 / (1 + e2 * angles.arrival[1])
    second = Burn(sweep, time, radius, *arrival_speeds(orbits, arc, angles.arrival), 0.0)
    return np.array((tangent_row(start, math.sqrt(arc.p / p0), departure, 0.0), second))
