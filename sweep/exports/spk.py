"""Writing a corrected plan's path as an SPK file, for SPICE."""

from pathlib import Path

import numpy as np

from dvsweep.kernels.nbody.bodies import MODEL

from ..astro.ephemeris.spk_files import import_extra, spice_lock
from ..astro.nbody.de440 import J2000, SECOND
from ..errors import RunError
from ..storage.atomic_files import atomic_write
from .trajectory import Trajectory

SPACECRAFT = -999  # its NAIF number
DEGREE = 7  # of the Hermite polynomials, which each fit four states


def write_spk(trajectory: Trajectory, path: Path, name: str) -> None:
    """Write a segment of type 13 for each integrated coast."""
    spice = import_extra("spiceypy", "an SPK file")
    with atomic_write(path) as temporary, spice_lock:
        temporary.unlink(missing_ok=True)  # SPICE will not write over a file
        try:
            handle = spice.spkopn(str(temporary), "dvsweep", 0)
            try:
                for states in (coast.integrated for coast in trajectory.coasts):
                    times = [(state.date - J2000) / SECOND for state in states]
                    rows = np.array([np.hstack(state[2:]) for state in states])
                    center, span = MODEL[states[0].center][0], (times[0], times[-1])
                    spice.spkw13(
                        handle,
                        SPACECRAFT,
                        center,
                        "J2000",
                        *span,
                        name[:40],
                        DEGREE,
                        len(rows),
                        rows,
                        times,
                    )
            finally:
                spice.dafcls(handle)
        except spice.SpiceyError as error:
            raise RunError(
                f"SPICE could not write {path}: {error.short}; try a shorter path"
            ) from None
