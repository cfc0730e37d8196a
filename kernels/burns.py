"""A plan as a table, with one row a burn in that burn's local frame."""

import math
from typing import NamedTuple

import numpy as np

from .compiler.jit import kernel, lean_kernel
from .numerics.elementary import atan2, hypot, wrap
from .numerics.vectors import Vector, X, Y, Z, angle_about, combine, cross, dot, norm, unit


class Burn(NamedTuple):
    """One row."""

    sweep: float  # the angle since the previous burn; for the first, its polar angle
    coast: float  # the time since the previous burn
    radius: float
    radial_in: float
    transverse_in: float
    radial_out: float
    transverse_out: float
    tilt: float  # the turn of the orbit's plane about the radius


COLUMNS = len(Burn._fields)
SWEEP, COAST, RADIUS, RADIAL_IN, TRANSVERSE_IN, RADIAL_OUT, TRANSVERSE_OUT, TILT = range(COLUMNS)

WORTH_A_BURN = 1e-6  # the least fraction of the cost that a further burn must save


class Point(NamedTuple):
    """A place on a conic."""

    p: float
    e: float
    speed: float  # sqrt(mu/p)
    anomaly: float


class Totals(NamedTuple):
    dv: float
    dv1: float
    dv2: float
    dv3: float
    dv4: float
    flight_time: float


@lean_kernel
def tangent_row(at: Point, eta: float, sweep: float, coast: float) -> Burn:
    """The burn that scales the velocity by `eta`."""
    u = 1 + at.e * math.cos(at.anomaly)
    radial, transverse = at.speed * at.e * math.sin(at.anomaly), at.speed * u
    return Burn(sweep, coast, at.p / u, radial, transverse, eta * radial, eta * transverse, 0.0)


@lean_kernel
def burn_size(row: np.ndarray) -> float:
    turning = 4 * row[TRANSVERSE_IN] * row[TRANSVERSE_OUT] * math.sin(row[TILT] / 2) ** 2
    radial, transverse = row[RADIAL_OUT] - row[RADIAL_IN], row[TRANSVERSE_OUT] - row[TRANSVERSE_IN]
    return math.sqrt(radial**2 + transverse**2 + turning)


@lean_kernel
def total_dv(table: np.ndarray) -> float:
    """An empty table stands for no solution, and costs infinitely much."""
    total = 0.0 if len(table) else math.inf
    for row in table:
        total += burn_size(row)
    return total


@kernel
def table_of(
    positions: tuple[Vector, ...], before: tuple[Vector, ...], after: tuple[Vector, ...]
) -> np.ndarray:
    """The table, less its coasts, of burns in space. The first orbit is in the xy plane."""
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
    """A burn's nine are half its sweep's sine and cosine, four columns, and the new velocity."""
    table = np.empty((count, COLUMNS))
    for number in range(count):
        row, told = table[number], report[9 * number :]
        row[SWEEP], row[TILT] = wrap(2 * atan2(told[0], told[1])), atan2(told[8], told[7])
        for column in range(COAST, RADIAL_OUT + 1):
            row[column] = told[column + 1]
        row[TRANSVERSE_OUT] = hypot(told[7], told[8])
    return table


@kernel
def changes_in_space(table: np.ndarray) -> np.ndarray:
    """Each burn's change of velocity, in the frame that the table starts from."""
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
def in_units(table: np.ndarray, length: float, speed: float) -> np.ndarray:
    """From a table whose units are these."""
    table = table.copy()
    for row in table:
        row[COAST] *= length / speed
        row[RADIUS] *= length
        for column in range(RADIAL_IN, TRANSVERSE_OUT + 1):
            row[column] *= speed
    return table


@lean_kernel
def orbit_after(row: np.ndarray) -> tuple[float, float, float]:
    """p, e and the true anomaly just after a burn, where mu = 1."""
    h = row[RADIUS] * row[TRANSVERSE_OUT]
    e_cos, e_sin = h * row[TRANSVERSE_OUT] - 1, h * row[RADIAL_OUT]
    return h * h, math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)


@lean_kernel
def flown_order(table: np.ndarray, sense: float, number: int) -> int:
    """The row of the burn flown in this place, or -1. A capture flies its table backwards."""
    return -1 if number >= len(table) else number if sense > 0 else len(table) - 1 - number


@lean_kernel
def totals(table: np.ndarray, sense: float, speed: float, length: float) -> Totals:
    """The burns in the order flown, from a table in units of this speed and length."""
    sizes, time = (0.0, 0.0, 0.0, 0.0), 0.0
    for number in range(4):
        row = flown_order(table, sense, number)
        sizes = sizes[1:] + (burn_size(table[row]) * speed if row >= 0 else 0.0,)
        time += table[row, COAST] if row >= 0 else 0.0
    dv1, dv2, dv3, dv4 = sizes
    return Totals(dv1 + dv2 + dv3 + dv4, dv1, dv2, dv3, dv4, time * length / speed)
