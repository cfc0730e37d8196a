"""Turning a candidate on the lattice into a path from which the polish can start."""

import numpy as np

from ...compiler.jit import inline_kernel, noalloc_kernel
from ...numerics.vectors import combine, dot
from ..legs import ARCS, KIND, ONE_TO_ONE, PARAMETERS, WHEN, orbit_axes
from ..nodes import IS_RETURN, Itinerary, body_state, write_vector
from .states import REACHED
from .tables import FAMILY, FRACTION, OUT, singles_in


@inline_kernel
def write_seed(itinerary: Itinerary, number: int, leg: np.ndarray, row: np.ndarray) -> None:
    """Give a path's row the kind and parameters of a leg from a table or a state."""
    leaving, row[KIND] = singles_in(leg, OUT), int(leg[FAMILY])
    write_vector(row, PARAMETERS, leaving)
    row[PARAMETERS + 3] = leg[FRACTION]
    if row[KIND] >= ONE_TO_ONE:
        planet = body_state(itinerary, number, row[WHEN])
        axes, velocity = orbit_axes(planet), combine(1.0, planet.velocity, 1.0, leaving)
        for k in range(2):
            row[PARAMETERS + k] = dot(velocity, axes[k + 1]) / dot(velocity, axes[0])


@noalloc_kernel
def write_path(
    itinerary: Itinerary, states: np.ndarray, legs: np.ndarray, chain: np.ndarray, path: np.ndarray
) -> None:
    """Write a candidate as a path, from which the polish can start."""
    last, shift = len(itinerary.nodes) - 1, 0.0
    for n in range(last):
        leg = states[chain[n + 1]] if n + 1 < last else legs[:, chain[last]]
        path[n, WHEN] = states[chain[n], REACHED] + shift
        write_seed(itinerary, n, leg, path[n])
        # A return depends on its duration more than on its dates, so it carries a shift on.
        offset = leg[FRACTION] if leg[FAMILY] < ARCS else 0.0
        shift = offset + shift * itinerary.nodes[n + 1, IS_RETURN]
    # The last leg lies off the lattice at its start. If the one before does, they meet half way.
    own = path[last - 1, WHEN] - states[chain[last - 1], REACHED]
    change = (offset - own) * (0.5 if own else 1.0) if offset else 0.0
    for n in range(last - 1, 0, -1):
        path[n, WHEN] += change
        if not itinerary.nodes[n, IS_RETURN]:
            break
