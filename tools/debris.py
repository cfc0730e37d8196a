"""Writes configs/debris.tle, an invented cloud of debris: python -m tools.debris."""

from pathlib import Path

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

EPOCH = 29_220.0  # 31 December 2029, in days since 31 December 1949
FIRST_NUMBER = 90_001  # no real object has these numbers


def cloud(count, seed, spread):
    """Return TLEs of pieces in near-polar orbits, whose nodes lie over `spread` degrees."""
    random, lines = np.random.default_rng(seed), []
    for number, node in enumerate(np.sort(random.uniform(0, spread, count))):
        axis, satellite = 6378.135 + random.uniform(600, 900), Satrec()
        angles = [random.uniform(0, 360), random.normal(82.5, 0.15), random.uniform(0, 360)]
        elements = min(random.exponential(0.003), 0.02), *np.radians(angles)
        motion, epoch = 60 * np.sqrt(398600.8 / axis**3), EPOCH + random.uniform(0, 1)
        identity = WGS72, "i", FIRST_NUMBER + number, epoch
        satellite.sgp4init(*identity, 0.0, 0.0, 0.0, *elements, motion, np.radians(node))
        satellite.classification, satellite.intldesg = "U", "29999A"
        lines += [f"PIECE {number + 1}", *export_tle(satellite)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent.parent / "configs" / "debris.tle").write_text(cloud(24, 2030, 70))
