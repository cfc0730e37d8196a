"""The cheapest escape with several tangent burns (Zhang et al., section 5), in canonical units."""

import math
from typing import NamedTuple

import numpy as np

from ... import burns
from ...compiler.jit import inline_kernel, kernel, noalloc_kernel
from ...conics import flight_time
from ...numerics.elementary import TAU, atan2, sincos, wrap
from ...optimizer import multistart
from ...optimizer.model_table import model_at
from ...optimizer.multistart import ANSWER, COST
from ...optimizer.workspace import new_workspace
from ...status import INFEASIBLE, OK
from ..optimal.burn_count import can_depart
from ..optimal.model import RAAN_VAR
from ..optimal.plane_geometry import wrap_with_tolerance
from ..optimal.starts import fill_warm_starts
from ..scaling import ScaledBurns, scale_escape
from ..types import EscapeInputs, FreeOrientation, ScaledEscape
from .closed_form import tangent_burn
from .multi_burn_model import TRIES, model_number

MOST_STARTS = 256
ORIENTATIONS = 12  # the values that are tried for a free argument of periapsis


class MultiTangent(NamedTuple):
    """The outputs of `multi_tangent_escape` for one cell."""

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
    highest_radius: float
    scaled_burns: ScaledBurns


@noalloc_kernel
def set_last_burn(table: np.ndarray, case: ScaledEscape, alpha: float) -> None:
    """Fill the table's last row with the tangent burn that reaches the target, in closed form.

    `alpha` is the target's angle from the parking periapsis.
    """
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
    """Return the lowest radius on the hyperbola after this burn."""
    p, e, _ = burns.orbit_after(row)
    return p / (1 + e) if row[burns.RADIAL_OUT] < 0 else row[burns.RADIUS]


@inline_kernel
def cheapest_alpha(case: ScaledEscape) -> float:
    """Return the target angle that is cheapest to reach with one burn.

    That burn is at the lowest point that the limits allow, on the way up.
    """
    e, w = case.e, case.vinf * math.sqrt(1 + case.e)
    u = min(case.u_max, 1.0) * (1 + e)
    e_sin = math.sqrt(max((1 + e - u) * (u - 1 + e), 0.0))
    squared = 1 + (w * w + 1 - e * e) / (u * u + e_sin**2)  # eta²
    turn = atan2(e_sin, u - 1) - atan2(squared * e_sin, squared * u - 1)
    return turn + atan2(w * math.sqrt(squared), -1.0)


@kernel
def search_tangent_burns(
    case: ScaledEscape,
    coast_count: int,
    kinds: int,
    is_free: bool,
    model_table: int,
    to_beat: float,
) -> tuple[np.ndarray, float]:
    """Return the best table with exactly `coast_count` coasts,
    and the rotation of a free periapsis.

    The table is empty unless it beats `to_beat`. `kinds` is 1 to start only from forward burns, and
    2 to start from braking burns too.
    """
    work, starts = new_workspace(), multistart.allocate_starts(MOST_STARTS)
    free_orientation = FreeOrientation(
        case.x, case.y, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0 * is_free, 0.0
    )
    records = multistart.new_records(to_beat)
    model = model_at(model_table, model_number(coast_count, 0, is_free))
    multistart.set_parameters(work, case[:])
    for kind in range(kinds):
        model = model_at(model_table, model_number(coast_count, kind, is_free))
        for turn in range(ORIENTATIONS if is_free else 1):
            slots = starts[: TRIES[kind][coast_count]]
            count = fill_warm_starts(
                model, case, free_orientation, (TAU * turn / ORIENTATIONS, 0.0), slots
            )
            multistart.improve(model, work, starts[:count], records)
    multistart.restart_leader(model, work, starts, records)
    answer = records[ANSWER]
    count = coast_count + 1 if answer[COST] < to_beat else 0
    table = burns.table_from_report(multistart.report(model, work, answer), count)
    if len(table):
        set_last_burn(table, case, atan2(case.y, case.x) - answer[RAAN_VAR])
    return table, answer[RAAN_VAR]


@kernel
def multi_tangent_cell(
    inputs: EscapeInputs, impulses: int, braking: bool, free: bool, model_table: int
) -> MultiTangent:
    """Solve one cell of `multi_tangent_escape`."""
    case, scales = scale_escape(inputs)
    is_free, alpha, best = free and case.e > 0, atan2(case.y, case.x), np.empty((1, burns.COLUMNS))
    turn = alpha - cheapest_alpha(case) if is_free else 0.0
    set_last_burn(best, case, alpha - turn)
    is_possible = case.u_min <= min(case.u_max, 1.0) * (1 + 1e-12) and can_depart(case)
    is_clear = lowest_flown(best[0]) * case.u_max >= 1 - 1e-10
    single = least = burns.total_dv(best) if is_clear else math.inf
    # Only a dive below the parking periapsis could beat a burn there, which a free one can have.
    is_best = (is_free or case.e == 0) and (case.u_max == 1 or (case.u_max > 1 and not braking))
    for coast_count in range(1, impulses if is_possible and not is_best else 1):
        to_beat = least * (1 - burns.MIN_SAVING_PER_BURN)
        table, turned = search_tangent_burns(
            case, coast_count, 1 + braking, is_free, model_table, to_beat
        )
        if len(table):
            best, least, turn = table, burns.total_dv(table), turned
    status, sense = OK if least < math.inf and is_possible else INFEASIBLE, inputs.target.sense
    totals = burns.totals(best, sense, scales.speed, scales.length)
    extras = float(len(best)), single * scales.speed - totals.dv, wrap_with_tolerance(sense * turn)
    highest = scales.length * burns.highest_radius(best)
    return MultiTangent(status, *totals[:], *extras, highest, ScaledBurns(best, scales))
