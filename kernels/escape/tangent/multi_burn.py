"""The best escape with several tangent burns: Zhang et al., section 5."""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...conics import flight_time
from ...numerics.elementary import TAU, atan2, sincos, wrap
from ...optimizer import multistart
from ...optimizer.model_table import kit_at
from ...optimizer.multistart import ANSWER, COST
from ...optimizer.workspace import new_workspace
from ...status import INFEASIBLE, OK
from ..optimal.burn_count import can_depart
from ..optimal.model import SWIVEL
from ..optimal.plane_geometry import settled
from ..optimal.starts import set_prototypes
from ..scaling import Flight, scaled_case
from ..types import Case, Mount, Setting
from .closed_form import tangent_burn
from .multi_burn_model import TRIES, number_of

MOST_STARTS = 256
TURNS = 12  # ways in which an orbit with a free periapsis is turned


class MultiTangent(NamedTuple):
    status: int
    dv: float
    dv1: float
    dv2: float
    dv3: float
    dv4: float
    flight_time: float
    impulses_used: float
    saving: float
    argument_of_periapsis: float
    flight: Flight


@noalloc_kernel
def set_last_burn(table: np.ndarray, case: Case, alpha: float) -> None:
    """`alpha` is the target's angle from the parking periapsis."""
    p, e, start = burns.orbit_after(table[-2]) if len(table) > 1 else (1 + case.e, case.e, 0.0)
    for number in range(len(table) - 1):
        alpha -= table[number, burns.SWEEP]
    sine, cosine = sincos(alpha + start)
    _, eta, x, y = tangent_burn(e, case.vinf * math.sqrt(p), cosine, sine)
    anomaly = atan2(y, x)
    sweep = wrap(anomaly - start)
    coast = flight_time(1.0, p, e, start, sweep) if len(table) > 1 else 0.0
    row = burns.tangent_row(burns.ConicPoint(p, e, p**-0.5, anomaly), eta, sweep, coast)
    for column, entry in enumerate(row):
        table[-1, column] = entry


@inline_kernel
def lowest_flown(row: np.ndarray) -> float:
    p, e, _ = burns.orbit_after(row)
    return p / (1 + e) if row[burns.RADIAL_OUT] < 0 else row[burns.RADIUS]


@inline_kernel
def cheapest_alpha(case: Case) -> float:
    """Where a single burn leads from the lowest point allowed, on the way up."""
    e, w = case.e, case.vinf * math.sqrt(1 + case.e)
    u = min(case.u_max, 1.0) * (1 + e)
    e_sin = math.sqrt(max((1 + e - u) * (u - 1 + e), 0.0))
    squared = 1 + (w * w + 1 - e * e) / (u * u + e_sin**2)  # eta²
    turn = atan2(e_sin, u - 1) - atan2(squared * e_sin, squared * u - 1)
    return turn + atan2(w * math.sqrt(squared), -1.0)


@kernel
def search(
    case: Case, legs: int, kinds: int, is_free: bool, shelf: int, to_beat: float
) -> tuple[np.ndarray, float]:
    """The best table with so many legs if it is worth having, and how far the target is turned.

    The first kind of prototypes burn forwards, and the second brake.
    """
    work, starts = new_workspace(), multistart.allocate_starts(MOST_STARTS)
    mount = Mount(case.x, case.y, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0 * is_free, 0.0)
    records, kit = multistart.new_records(to_beat), kit_at(shelf, number_of(legs, 0, is_free))
    multistart.set_parameters(work, case[:])
    for kind in range(kinds):
        kit = kit_at(shelf, number_of(legs, kind, is_free))
        for turn in range(TURNS if is_free else 1):
            room = starts[: TRIES[kind][legs]]
            count = set_prototypes(kit, case, mount, (TAU * turn / TURNS, 0.0), room)
            multistart.improve(kit, work, starts[:count], records)
    multistart.restart_leader(kit, work, starts, records)
    answer = records[ANSWER]
    count = legs + 1 if answer[COST] < to_beat else 0
    table = burns.table_from_report(multistart.report(kit, work, answer), count)
    if len(table):
        set_last_burn(table, case, atan2(case.y, case.x) - answer[SWIVEL])
    return table, answer[SWIVEL]


@kernel
def multi_tangent_cell(
    setting: Setting, impulses: int, braking: bool, free: bool, shelf: int
) -> MultiTangent:
    case, scales = scaled_case(setting)
    is_free, alpha, best = free and case.e > 0, atan2(case.y, case.x), np.empty((1, burns.COLUMNS))
    turn = alpha - cheapest_alpha(case) if is_free else 0.0
    set_last_burn(best, case, alpha - turn)
    is_possible = case.u_min <= min(case.u_max, 1.0) * (1 + 1e-12) and can_depart(case)
    is_clear = lowest_flown(best[0]) * case.u_max >= 1 - 1e-10
    single = least = burns.total_dv(best) if is_clear else math.inf
    # Only a dive below the parking periapsis could beat a burn there, which a free one can have.
    is_best = (is_free or case.e == 0) and (case.u_max == 1 or (case.u_max > 1 and not braking))
    for legs in range(1, impulses if is_possible and not is_best else 1):
        to_beat = least * (1 - burns.MIN_SAVING_PER_BURN)
        table, turned = search(case, legs, 1 + braking, is_free, shelf, to_beat)
        if len(table):
            best, least, turn = table, burns.total_dv(table), turned
    status, sense = OK if least < math.inf and is_possible else INFEASIBLE, setting.target.sense
    totals = burns.totals(best, sense, scales.speed, scales.length)
    extras = float(len(best)), single * scales.speed - totals.dv, settled(sense * turn)
    return MultiTangent(status, *totals[:], *extras, Flight(best, scales))
