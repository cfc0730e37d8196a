"""The shapes of escape from which the global search starts."""

from typing import NamedTuple

import numpy as np

from .starts import DRIFT, FALL, PEAK, PLUNGE, RAISE, ROUND, SWING

SPLIT = -1  # in place of the roles: divide a burn of the best escape that has one fewer
EITHER, LONG = 0, -1  # ways round the body on the hyperbola


class Family(NamedTuple):
    """Starts of one shape. In each sector of the parking orbit, the best candidate is descended."""

    legs: tuple[int, ...]  # the role of each, from `starts`
    sectors: int
    candidates: int
    way: int = EITHER

    def row(self) -> tuple[int, ...]:
        roles = (*self.legs, 0, 0)[:3]
        return len(self.legs), *roles, self.sectors, self.candidates, self.way


# A family's place in this list seeds its starts, so a new one goes last.
FAMILIES = (
    # Two burns. Climb, and leave from near apoapsis; or on the way down, round either side.
    Family(legs=(RAISE,), sectors=4, candidates=6),
    Family(legs=(FALL,), sectors=6, candidates=6, way=LONG),
    Family(legs=(FALL,), sectors=4, candidates=3),
    # Turn the plane in part; or wholly, and dive to leave from low down.
    Family(legs=(DRIFT,), sectors=10, candidates=4),
    Family(legs=(PLUNGE,), sectors=12, candidates=3),
    Family(legs=(PLUNGE,), sectors=6, candidates=1),
    Family(legs=(SPLIT,), sectors=3, candidates=2),
    # Three burns. The paper's: climb, turn the plane where that is cheap, and dive.
    Family(legs=(RAISE, PLUNGE), sectors=1, candidates=24),
    Family(legs=(RAISE, PLUNGE), sectors=12, candidates=5),
    # The same without the dive, and with other first orbits than a tangent climb.
    Family(legs=(RAISE, DRIFT), sectors=6, candidates=3),
    Family(legs=(SWING, PLUNGE), sectors=8, candidates=4),
    Family(legs=(DRIFT, PLUNGE), sectors=4, candidates=8),
    Family(legs=(SPLIT, SPLIT), sectors=6, candidates=3),
    # Four burns. Climb, go round high up to where the dive is best aimed, and dive.
    Family(legs=(PEAK, ROUND, PLUNGE), sectors=3, candidates=48),
    Family(legs=(RAISE, SWING, PLUNGE), sectors=4, candidates=24),
    Family(legs=(RAISE, SWING, PLUNGE), sectors=14, candidates=5),
    Family(legs=(RAISE, SWING, PLUNGE), sectors=2, candidates=150),
    # The same without the dive, or without the wide orbit.
    Family(legs=(RAISE, SWING, DRIFT), sectors=12, candidates=6),
    Family(legs=(RAISE, SWING, SWING), sectors=8, candidates=1),
    Family(legs=(RAISE, DRIFT, DRIFT), sectors=8, candidates=6),
    Family(legs=(RAISE, DRIFT, PLUNGE), sectors=4, candidates=1),
    Family(legs=(SPLIT, SPLIT, SPLIT), sectors=6, candidates=3),
)
ROWS = np.array([family.row() for family in FAMILIES])  # as kernels read them
LEGS, ROLES, SECTORS = 0, 1, 4  # where these begin in a row
