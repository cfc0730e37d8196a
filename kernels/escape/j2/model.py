"""An escape from an orbit whose node and periapsis drift until the first burn. It is traced.

The last burn's date is fixed, so the orbit's angles depend on the flight time. With
k = 1.5 n J2 (R/p)², the node moves at -k cos i, and the periapsis at k (2 - 2.5 sin² i).
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from ...chains.coasts import burn_rows, coast_time, rotate_axes
from ...compiler.tracing import Number, where
from ...optimizer.autodiff import sincos, sqrt, square
from ...optimizer.model_table import Recipe, Shelf
from ..optimal.model import CASE_FIELDS, SWIVEL, TIP, Chain, Variant, fly_at, priced
from ..types import Case
from ..warm_starts import prototypes_named


class Turning(NamedTuple):
    """How the orbit turns by itself, and how the optimiser may turn it. A free angle is 0 here."""

    x: Number  # the target's direction, in the frame of the angles
    y: Number
    z: Number
    inclination: Number
    raan: Number  # at the epoch
    omega: Number
    node_rate: Number  # k, or 0 for a free angle, which makes up for any drift
    apse_rate: Number
    tips: Number  # as in `Mount`
    swivels: Number
    spins: Number  # 1 if SWIVEL is the target's longitude from periapsis
    is_aimed: Number  # 1 if the argument of periapsis sets that longitude; else it is SWIVEL or 0
    lead: Number  # from the epoch to the last burn
    pace: Number  # 1, or 0 to hold the orbit as it is after `lead`


def aim_after(time: Number, point: Sequence[Number], at: Turning) -> Sequence[Number]:
    """The target, for a flight of this time. As `drift_search.orbit_for`."""
    tipped = at.tips * (math.pi / 2) * (1 - sincos(point[TIP])[1])
    (sine, cosine), elapsed = sincos(at.inclination + tipped), at.lead - at.pace * time
    raan = at.raan + at.swivels * point[SWIVEL] - at.node_rate * cosine * elapsed
    x, y = rotate_axes(at.x, at.y, *sincos(raan))
    y, z = rotate_axes(y, at.z, sine, cosine)
    omega = at.omega + at.apse_rate * (2 - 2.5 * square(sine)) * elapsed
    x, y = where(at.is_aimed > 0, (x, y), (sqrt(square(x) + square(y)), 0 * y))
    return *rotate_axes(x, y, *sincos(at.is_aimed * omega - at.spins * point[SWIVEL])), z


def fly(point: Sequence[Number], fields: Sequence[Number], variant: Variant) -> Chain:
    """The coasts do not depend on the aim, and a trace makes each of their steps only once."""
    case, turning = Case(*fields[:CASE_FIELDS]), Turning(*fields[CASE_FIELDS:][:TURNING_FIELDS])
    time = sum(map(coast_time, fly_at(case[2:5], point, case, variant).coasts))
    return fly_at(aim_after(time, point, turning), point, case, variant)


def cost_and_rooms(
    variant: Variant, point: list[Number], fields: list[Number]
) -> tuple[Number, list[Number]]:
    return priced(fly(point, fields, variant), Case(*fields[:CASE_FIELDS]), variant)


def burns_at(variant: Variant, point: list[Number], fields: list[Number]) -> list[Number]:
    return burn_rows(*fly(point, fields, variant)[:4])


def recipe_with(legs: int) -> Recipe:
    variant = Variant(legs, timed=legs > 0, flown=False, free=True, loops=True)
    model, report = functools.partial(cost_and_rooms, variant), functools.partial(burns_at, variant)
    return Recipe(f"drift {legs}", 3 + 4 * legs, model, report, prototypes_named(f"escape{legs}"))


TURNING_FIELDS = len(Turning._fields)
DRIFT_SHELF = Shelf(4, recipe_with)  # by legs
