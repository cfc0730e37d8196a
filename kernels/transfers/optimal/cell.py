"""One cell of `orbit_transfer`: its optimum, and its outputs in the caller's units."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...numerics.elementary import TAU, hypot, wrap
from ...optimizer.workspace import TOTAL_ITERATIONS, new_workspace
from ...status import INFEASIBLE, OK
from .geometry import arrival_anomaly, relative_geometry
from .scaling import rotation_between, scale_transfer, shared_band
from .search import IDENTICAL, TransferContext, cheapest_transfer
from .types import ScaledTransfer, TransferInputs

AT_PERIAPSIS = 1e-11  # radians: a burn this close to periapsis is reported at 0°, not 360°


class OrbitTransfer(NamedTuple):
    """The outputs of `orbit_transfer` for one cell, and its table of burns."""

    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    flight_time: float
    impulses_used: float
    departure_anomaly: float
    arrival_anomaly: float
    iterations: float
    highest_radius: float
    table: np.ndarray  # of burns, in units of `length` and `speed`
    length: float
    speed: float


@inline_kernel
def is_possible(case: ScaledTransfer) -> bool:
    """Return whether some part of each orbit lies between the radius limits."""
    top, bottom = shared_band(case)
    return max(case.u_min, top) <= case.u_max and case.u_min <= bottom


@inline_kernel
def should_swap(inputs: TransferInputs) -> bool:
    """Return whether the initial orbit comes after the final one in a fixed order of orbits.

    The order is by periapsis, then eccentricity, then the rotation between the two. Swapping the
    orbits always reverses the answer.
    """
    initial, final = inputs.initial, inputs.final
    w, x, y, z = rotation_between(initial.axes, final.axes)
    return (initial.periapsis, initial.e, w * z, w * x, w * y) > (
        final.periapsis,
        final.e,
        0.0,
        0.0,
        0.0,
    )


@kernel
def reverse_transfer(table: np.ndarray, anomaly: float) -> np.ndarray:
    """Return the transfer in the opposite direction, starting at this anomaly.

    It visits the same orbits in reverse order, flying the rest of each ellipse.
    """
    other, last = np.empty((len(table), burns.COLUMNS)), len(table) - 1
    for number, row in enumerate(other):
        old = table[last - number]
        row[burns.SWEEP], row[burns.COAST] = anomaly, 0.0
        if number:
            later, u = table[last - number + 1], 1 / old[burns.RADIUS]
            alpha = 2 * u - hypot(old[burns.RADIAL_OUT], old[burns.TRANSVERSE_OUT]) ** 2
            row[burns.SWEEP] = TAU - later[burns.SWEEP]
            row[burns.COAST] = max(TAU / alpha**1.5 - later[burns.COAST], 0.0)
        row[burns.RADIUS], row[burns.TILT] = old[burns.RADIUS], -old[burns.TILT]
        row[burns.RADIAL_IN], row[burns.RADIAL_OUT] = old[burns.RADIAL_OUT], old[burns.RADIAL_IN]
        row[burns.TRANSVERSE_IN] = old[burns.TRANSVERSE_OUT]
        row[burns.TRANSVERSE_OUT] = old[burns.TRANSVERSE_IN]
    return other


@inline_kernel
def snap_anomaly(anomaly: float) -> float:
    """Wrap an anomaly to [0, 2 pi), returning exactly 0 for one next to periapsis."""
    return wrap(anomaly) if AT_PERIAPSIS < wrap(anomaly) < TAU - AT_PERIAPSIS else 0.0


@noalloc_kernel
def choose_earliest_departure(table: np.ndarray, is_coplanar: bool) -> None:
    """Move a transfer between circles to the smallest departure anomaly that costs the same.

    The opposite point is always as good, and in one plane every point is.
    """
    if is_coplanar:
        table[0, burns.SWEEP] = 0.0
    elif snap_anomaly(table[0, burns.SWEEP]) > math.pi - AT_PERIAPSIS:
        table[0, burns.SWEEP] -= math.pi
        for number in range(len(table)):
            table[number, burns.TILT] *= -1


@kernel
def orbit_transfer_cell(inputs: TransferInputs, impulses: int, model_table: int) -> OrbitTransfer:
    """Solve one cell of `orbit_transfer`.

    With no time limit it is always solved from the lower orbit, so that both directions cost
    exactly the same.
    """
    mu, initial, final, limits = inputs
    is_swapped = limits.max_time == math.inf and should_swap(inputs)
    first, last = (final, initial) if is_swapped else (initial, final)
    case, length = scale_transfer(inputs, first, last), first.periapsis
    context = TransferContext(case, relative_geometry(case), model_table, new_workspace())
    speed = math.sqrt(mu / length)
    table = (
        cheapest_transfer(context, impulses) if is_possible(case) else np.zeros((0, burns.COLUMNS))
    )
    used = 0.0 if burns.total_dv(table) < IDENTICAL else float(len(table))
    dv = burns.total_dv(table) * speed if used else 0.0
    if is_swapped:
        table = reverse_transfer(table, arrival_anomaly(context.geometry, table))
    if len(table) and initial.e == final.e == 0:
        choose_earliest_departure(table, context.geometry.is_coplanar)
    _, dv1, dv2, dv3, _, time = burns.totals(table, 1.0, speed if used else 0.0, length)
    departure = snap_anomaly(table[0, burns.SWEEP]) if len(table) else 0.0
    arrival = snap_anomaly(
        arrival_anomaly(relative_geometry(scale_transfer(inputs, initial, final)), table)
    )
    sizes = (dv, dv1, dv2, dv3, time if used else 0.0, used)
    steps = context.work[TOTAL_ITERATIONS, 0]
    highest = length * burns.highest_radius(table)
    figures: Any = sizes + (departure, arrival, steps, highest, table, length, speed)
    return OrbitTransfer(OK if len(table) else INFEASIBLE, *figures)
