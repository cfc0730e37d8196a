"""The place of a return's entry on the turning Earth."""

import functools
from collections.abc import Mapping
from typing import Any

import erfa
import numpy as np

from dvsweep.kernels.status import OK

from ...engine.derived import Derivation, Stage, Values
from ...formats.cf_time import JULIAN_1970
from ...formats.tdb import DAY, UTC, tdb_offset
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import SIGNED_ANGLE, Output
from ..missions.arrival import direction
from ..missions.legs import read_dates

ENTRY_PLACE = (
    Output("entry_latitude", SIGNED_ANGLE, "latitude of entry", note="geocentric"),
    Output("entry_longitude", SIGNED_ANGLE, "longitude of entry", note="east, from -180 to 180"),
)
MIDCOURSE_NEEDED = (
    "in some cells the Moon is too far north or south for entry_inclination, so the return has a "
    "mid-course burn; dv includes it, and the output midcourse_dv gives it alone"
)


def entry_place(given: ChunkInputs, values: Values, _: np.ndarray) -> Values:
    """Return the latitude and longitude of entry, taking UT1 to be UTC. That errs by 0.004°."""
    given.caution(values["midcourse_dv"] > 0, MIDCOURSE_NEEDED)
    if not any(output.name in given.wanted for output in ENTRY_PLACE):
        return {}
    seconds = np.where(values["status"] == OK, read_dates(given)[1], 0.0)
    universal = seconds - tdb_offset(seconds, np.array(UTC))
    turn = erfa.ufunc.c2t00b(JULIAN_1970, seconds / DAY, JULIAN_1970, universal / DAY, 0.0, 0.0)
    inertial = direction(values["entry_right_ascension"], values["entry_declination"])
    longitude, latitude = erfa.ufunc.c2s(erfa.ufunc.rxp(turn, inertial))
    return {"entry_latitude": np.degrees(latitude), "entry_longitude": np.degrees(longitude)}


def prepare_entry(given: ChunkInputs, _: Mapping[str, Any]) -> Derivation:
    needs = ("midcourse_dv", "entry_right_ascension", "entry_declination")
    return Derivation(needs, functools.partial(entry_place, given))


ENTRY_STAGE = Stage([], ENTRY_PLACE, prepare_entry)
