"""Reading dates in TDB, and the titles that a table may give to a time of flight."""

import numpy as np

from ..formats.cf_time import SCALE_SUFFIX
from ..formats.tdb import to_tdb
from ..inputs.chunk_inputs import ChunkInputs
from ..inputs.declarations import TableHints

TIME_OF_FLIGHT = TableHints(
    "tof time_of_flight flight_time transfer_time trip_time", hints="duration dt"
)


def read_tdb(given: ChunkInputs, name: str) -> np.ndarray:
    """Return the date input `name` in seconds of TDB since 1970."""
    return to_tdb(given[name], given[name + SCALE_SUFFIX])
