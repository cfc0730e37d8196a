"""The burn table, which is how every kernel describes a plan.

A table has one row for each burn. A row gives the velocity before and after the burn as radial and
transverse components, so a table does not depend on the orientation of the first orbit.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiler.jit import kernel, noalloc_kernel
from .numerics.elementary import atan2, hypot, wrap
from .numerics.vectors import Vector, X, Y, Z, angle_about, combine, cross, dot, norm, unit


class Burn(NamedTuple):
    """One row of a burn table."""

    sweep: float  # the angle since the previous burn; for the first, its polar angle
    coast: float  # the time since the previous burn
    radius: float
    radial_in: float
    transverse_in: float
    radial_out: float
    transverse_out: float
    tilt: float  # the rotation of the orbit's plane about the radius


COLUMNS = len(Burn._fields)
SWEEP, COAST, RADIUS, RADIAL_IN, TRANSVERSE_IN, RADIAL_OUT, TRANSVERSE_OUT, TILT = range(COLUMNS)

MIN_SAVING_PER_BURN = 1e-6  # an extra burn is used only if it saves this fraction of the Δv


class ConicPoint(NamedTuple):
    """A point on a conic, given by its true anomaly."""

    p: float
    e: float
    speed: float  # sqrt(mu/p)
    anomaly: float


class BurnTotals(NamedTuple):
    """The Δv of a plan and of each of its burns, with the time from first burn to last."""

    dv: float
    dv1: float
    dv2: float
    dv3: float
    dv4: float
    flight_time: float


@noalloc_kernel
def tangent_row(at: ConicPoint, eta: float, sweep: float, coast: float) -> Burn:
    """Return the row of a tangential burn that multiplies the velocity by `eta`."""
    u = 1 + at.e * math.cos(at.anomaly)
    radial, transverse = at.speed * at.e * math.sin(at.anomaly), at.speed * u
    return Burn(sweep, coast, at.p / u, radial, transverse, eta * radial, eta * transverse, 0.0)


@noalloc_kernel
def burn_size(row: np.ndarray) -> float:
    """Return the Δv of one row, including its plane change (the law of cosines)."""
    turning = 4 * row[TRANSVERSE_IN] * row[TRANSVERSE_OUT] * math.sin(row[TILT] / 2) ** 2
    radial, transverse = row[RADIAL_OUT] - row[RADIAL_IN], row[TRANSVERSE_OUT] - row[TRANSVERSE_IN]
    return math.sqrt(radial**2 + transverse**2 + turning)


@noalloc_kernel
def total_dv(table: np.ndarray) -> float:
    """Return the total Δv of a table. An empty table means no solution, and gives inf."""
    total = 0.0 if len(table) else math.inf
    for row in table:
        total += burn_size(row)
    return total


@kernel
def table_from_vectors(
    positions: tuple[Vector, ...], before: tuple[Vector, ...], after: tuple[Vector, ...]
) -> np.ndarray:
    """Build a table from each burn's position and its velocities before and after.

    The first orbit must lie in the xy plane. The coast times are left at zero.
    """
    table = np.zeros((len(positions), COLUMNS))
    last, normal = X, Z
    for number, row in enumerate(table):
        out, v_in, v_out = unit(positions[number]), before[number], after[number]
        h_in, h_out = cross(out, v_in), cross(out, v_out)
        row[SWEEP] = wrap(angle_about(normal, last, out))
        row[RADIUS], row[TILT] = norm(positions[number]), angle_about(out, h_in, h_out)
        row[RADIAL_IN], row[TRANSVERSE_IN] = dot(out, v_in), norm(h_in)
        row[RADIAL_OUT], row[TRANSVERSE_OUT] = dot(out, v_out), norm(h_out)
        last, normal = out, unit(h_out)
    return table


@kernel
def table_from_report(report: np.ndarray, count: int) -> np.ndarray:
    """Build a table of `count` burns from the output of an optimiser model's report.

    The report holds nine numbers for each burn: the sine and cosine of half its sweep; its coast,
    radius, and incoming radial and transverse speeds; and its outgoing radial, transverse and
    normal speeds.
    """
    table = np.empty((count, COLUMNS))
    for number in range(count):
        row, told = table[number], report[9 * number :]
        row[SWEEP], row[TILT] = wrap(2 * atan2(told[0], told[1])), atan2(told[8], told[7])
        for column in range(COAST, RADIAL_OUT + 1):
            row[column] = told[column + 1]
        row[TRANSVERSE_OUT] = hypot(told[7], told[8])
    return table


@kernel
def delta_v_vectors(table: np.ndarray) -> np.ndarray:
    """Return each burn's Δv vector, in the frame whose xy plane holds the first orbit."""
    changes = np.empty((len(table), 3))
    out, along = X, Y
    for number, row in enumerate(table):
        sine, cosine = math.sin(row[SWEEP]), math.cos(row[SWEEP])
        out, along = combine(cosine, out, sine, along), combine(-sine, out, cosine, along)
        change = combine(row[RADIAL_OUT] - row[RADIAL_IN], out, -row[TRANSVERSE_IN], along)
        along = combine(math.cos(row[TILT]), along, math.sin(row[TILT]), cross(out, along))
        changes[number, 0], changes[number, 1], changes[number, 2] = combine(
            1.0, change, row[TRANSVERSE_OUT], along
        )
    return changes


@kernel
def rescale_table(table: np.ndarray, length: float, speed: float) -> np.ndarray:
    """Return a copy of a table, converted from canonical units with this length and speed."""
    table = table.copy()
    for row in table:
        row[COAST] *= length / speed
        row[RADIUS] *= length
        for column in range(RADIAL_IN, TRANSVERSE_OUT + 1):
            row[column] *= speed
    return table


@noalloc_kernel
def orbit_after(row: np.ndarray) -> tuple[float, float, float]:
    """Return p, e and the true anomaly just after a burn, in units where mu = 1."""
    h = row[RADIUS] * row[TRANSVERSE_OUT]
    e_cos, e_sin = h * row[TRANSVERSE_OUT] - 1, h * row[RADIAL_OUT]
    return h * h, math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)


@noalloc_kernel
def row_in_flight_order(table: np.ndarray, sense: float, number: int) -> int:
    """Return the row of the burn that is flown in position `number`, or -1 if there is none.

    A capture (`sense` -1) flies its table from the last row to the first.
    """
    return -1 if number >= len(table) else number if sense > 0 else len(table) - 1 - number


@noalloc_kernel
def highest_radius(table: np.ndarray) -> float:
    """Return the highest radius from the first burn to the last, in canonical units, or else 0."""
    highest = 0.0
    for n in range(len(table) - 1):
        p, e, anomaly = orbit_after(table[n])
        is_flown = e < 1 and anomaly + table[n + 1, SWEEP] >= math.pi
        apoapsis = p / (1 - e) if is_flown else 0.0
        highest = max(highest, table[n, RADIUS], table[n + 1, RADIUS], apoapsis)
    return highest


@noalloc_kernel
def totals(table: np.ndarray, sense: float, speed: float, length: float) -> BurnTotals:
    """Return the Δv of each burn in flight order, from a table in canonical units.

    `speed` and `length` are the canonical units, expressed in those wanted for the result.
    """
    sizes, time = (0.0, 0.0, 0.0, 0.0), 0.0
    for number in range(4):
        row = row_in_flight_order(table, sense, number)
        sizes = sizes[1:] + (burn_size(table[row]) * speed if row >= 0 else 0.0,)
        time += table[row, COAST] if row >= 0 else 0.0
    dv1, dv2, dv3, dv4 = sizes
    return BurnTotals(dv1 + dv2 + dv3 + dv4, dv1, dv2, dv3, dv4, time * length / speed)
