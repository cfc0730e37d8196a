"""The tables of small bodies that can be `cases`: their columns, and the identities among them."""

from typing import Any

import numpy as np

from ...formats.tdb import DAY
from ...inputs.dates.annotations import MIXED_CALENDAR
from ...inputs.declarations import Catalogue, Identity
from ..bodies import AU, SUN_MU
from .element_files import read_element_file

DATES = "epoch|epoch_mjd|epoch_cal tp|tp_cal"


def mean_motion(axis: Any) -> Any:
    """Return the mean motion in degrees a day, for a semi-major axis in au."""
    return np.degrees(np.sqrt(SUN_MU / abs(axis * AU) ** 3)) * DAY


def anomaly_error(mean_anomaly: Any, epoch: Any, passage: Any, axis: Any) -> Any:
    """Return a mean anomaly minus the one that the date of periapsis implies, in degrees."""
    return mean_anomaly - (epoch - passage) * mean_motion(axis)


IDENTITIES = (
    Identity("q a e", lambda q, a, e: q - a * (1 - e), "q = a (1 - e)"),
    Identity("ad a e", lambda ad, a, e: np.where(e < 1, ad - a * (1 + e), 0), "Q = a (1 + e)"),
    Identity(
        "ad q e",
        lambda ad, q, e: np.where(e < 1, ad * (1 - e) - q * (1 + e), 0),
        "Q (1 - e) = q (1 + e)",
    ),
    Identity(f"ma {DATES} a", anomaly_error, "ma = n (epoch - tp)", period=360),
    Identity(
        f"ma {DATES} q e",
        lambda ma, epoch, tp, q, e: anomaly_error(ma, epoch, tp, q / (1 - e)),
        "ma = n (epoch - tp)",
        period=360,
    ),
    # Other tables use these titles for other things, such as a period of rotation.
    Identity("per a", lambda per, a: per - 360 / mean_motion(a), "Kepler's third law", False),
    Identity(
        "per_y a", lambda per, a: 365.25 * per - 360 / mean_motion(a), "Kepler's third law", False
    ),
)

# JPL's Small-Body Database. Its q and tp hold for any conic, and keep their digits near a parabola.
SBDB = Catalogue(
    "JPL's Small-Body Database",
    known_by="e i om w",
    quantities=(
        ({"q": ("target_periapsis_radius", "au")}, {"a": ("target_semi_major_axis", "au")}),
        ({"e": ("target_eccentricity", "")},),
        ({"i": ("target_inclination", "deg")},),
        ({"om": ("target_raan", "deg")},),
        ({"w": ("target_argument_of_periapsis", "deg")},),
        (
            {"tp": ("target_periapsis_date", "JD")},
            {"ma": ("target_mean_anomaly", "deg"), "epoch": ("target_epoch", "JD")},
            {"ma": ("target_mean_anomaly", "deg"), "epoch_mjd": ("target_epoch", "MJD")},
            {"tp_cal": ("target_periapsis_date", MIXED_CALENDAR)},
            {"ma": ("target_mean_anomaly", "deg"), "epoch_cal": ("target_epoch", MIXED_CALENDAR)},
        ),
    ),
    others={"a1": "", "a2": "", "ad": "au", "dt": "", "per": "day", "per_y": "year"},
    capitals={"Q": "ad"},
    identities=IDENTITIES,
    read_own_layout=read_element_file,
)
