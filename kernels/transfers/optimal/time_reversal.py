"""A transfer flown backwards in time: from the final orbit, with every velocity reversed.

It costs the same and takes as long. Units are canonical, so they change with the initial orbit.
"""

import math

import numpy as np

from ... import burns
from ...compiler.jit import kernel, noalloc_kernel
from ...numerics.elementary import wrap
from .geometry import RelativeGeometry, arrival_anomaly
from .types import ScaledTransfer


@noalloc_kernel
def reversed_case(case: ScaledTransfer) -> ScaledTransfer:
    """Return the case in reversed time.

    Reversing an orbit turns its axes by 180° about the periapsis. With the orbits swapped as well,
    that negates only the x of the quaternion between them.
    """
    size = case.final_periapsis
    orbits = case.final_e, 1 / size, case.e, case.w, -case.x, case.y, case.z
    limits = case.u_max * size, case.u_min * size, case.max_time / size**1.5
    return ScaledTransfer(*orbits + limits + (1.0, 1.0, 1.0))


@kernel
def reversed_table(table: np.ndarray, geometry: RelativeGeometry, size: float) -> np.ndarray:
    """Return a table of burns in reversed time. `size` is its final orbit's periapsis radius."""
    other, last = np.empty((len(table), burns.COLUMNS)), len(table) - 1
    for number, row in enumerate(other):
        old = table[last - number]
        if number:
            row[burns.SWEEP] = table[last - number + 1, burns.SWEEP]
            row[burns.COAST] = table[last - number + 1, burns.COAST]
        else:
            row[burns.SWEEP], row[burns.COAST] = wrap(-arrival_anomaly(geometry, table)), 0.0
        row[burns.RADIUS], row[burns.TILT] = old[burns.RADIUS], -old[burns.TILT]
        row[burns.RADIAL_IN], row[burns.RADIAL_OUT] = -old[burns.RADIAL_OUT], -old[burns.RADIAL_IN]
        row[burns.TRANSVERSE_IN] = old[burns.TRANSVERSE_OUT]
        row[burns.TRANSVERSE_OUT] = old[burns.TRANSVERSE_IN]
    return burns.rescale_table(other, 1 / size, math.sqrt(size))
