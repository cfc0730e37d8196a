"""The global search for the cheapest transfer with at most a given number of burns."""

import math
from typing import NamedTuple

import numpy as np

from ...burns import MIN_SAVING_PER_BURN, table_from_report, total_dv
from ...chains.limits import ROUNDING
from ...compiler.jit import inline_kernel, kernel
from ...optimizer import multistart
from ...optimizer.model_table import CompiledModel, model_at
from ...optimizer.multistart import ANSWER, COST, LEADER, NEGLIGIBLE, SCORE, Pruning, improve
from .geometry import RelativeGeometry, burn_at, meeting_places, relative_geometry
from .model import WAYPOINTS, model_number
from .neighbours import ORDERS, set_reordered, set_split
from .primer import passes_primer_test
from .scaling import narrow_to_budget, rough_cost
from .starts import NODAL, set_three_burn_start, set_two_burn_start
from .time_reversal import reversed_case, reversed_table
from .types import ScaledTransfer
from .waypoints.search import is_very_eccentric, search_waypoints

TRIES, HARD_TRIES, TIMED_TRIES = (16, 46), (32, 88), (64, 92)  # for two burns and for three
SPLITS, REORDERINGS = 48, 2
# With three burns, many optima differ only by a small burn that converges slowly.
PATIENT_PRUNING = multistart.USUAL_PRUNING._replace(close_rival_factor=100.0)
NEARBY_ORBITS, HIGH_ECCENTRICITY = 0.1, 0.9  # thresholds of `unit_angle` and of eccentricity
NEARLY_PARABOLIC = 0.99  # above this eccentricity, an optimum may draw only one start in 100
OPPOSED = math.radians(120)  # between the planes
VERY_DEAR = 2.0  # times the circular speed at periapsis: a sign that time is barely enough
IDENTICAL = 1e-12  # orbits that differ by a smaller burn count as the same
TIE = 1e-10  # about what a descent can gain from the tolerance of the equalities


class TransferContext(NamedTuple):
    """Everything that the search for one transfer needs."""

    case: ScaledTransfer
    geometry: RelativeGeometry
    model_table: int  # the address of `model.TRANSFER_MODELS`
    work: np.ndarray


@inline_kernel
def converges_slowly(case: ScaledTransfer, burns: int) -> bool:
    """Return whether descents follow long flat valleys, so that one far behind may still win."""
    return case.unit_angle < NEARBY_ORBITS or (
        burns == 3 and max(case.e, case.final_e) > HIGH_ECCENTRICITY
    )


@inline_kernel
def is_clearly_cheaper(table: np.ndarray, other: np.ndarray) -> bool:
    """Return whether one transfer beats another by more than rounding could account for."""
    return total_dv(table) < total_dv(other) * (1 - MIN_SAVING_PER_BURN) - IDENTICAL


@inline_kernel
def needs_waypoints(case: ScaledTransfer, cost: float) -> bool:
    """Return whether a transfer of about this Δv is of a kind that `model` alone often misses."""
    is_short = case.max_time < math.pi * (1 - case.e) ** -1.5
    is_short |= case.max_time < math.pi * (case.final_periapsis / (1 - case.final_e)) ** 1.5
    is_nearby = narrow_to_budget(case, cost).unit_angle < NEARBY_ORBITS
    return is_short or is_nearby or is_very_eccentric(case)


@inline_kernel
def tries_for(case: ScaledTransfer, burns: int) -> int:
    """Return how many starts to descend from.

    There are more where local optima are more numerous.
    """
    if case.max_time < math.inf and burns == 2 and max(case.e, case.final_e) > NEARLY_PARABOLIC:
        return 8 * TIMED_TRIES[0]
    if case.max_time < math.inf:
        return TIMED_TRIES[burns - 2] * (2 if is_very_eccentric(case) else 1)
    is_opposed = 2 * math.asin(min(math.hypot(case.x, case.y), 1.0)) > OPPOSED
    is_hard = converges_slowly(case, burns) or (is_opposed and burns == 3)
    return HARD_TRIES[burns - 2] if is_hard else TRIES[burns - 2]


@inline_kernel
def pruning_for(case: ScaledTransfer, burns: int, is_refining: bool) -> Pruning:
    """Return the rule for abandoning descents. Those that refine start near a known transfer."""
    if converges_slowly(case, burns):
        return multistart.LATE_PRUNING
    is_patient = burns == 3 and (is_refining or case.max_time < math.inf)
    return PATIENT_PRUNING if is_patient else multistart.USUAL_PRUNING


@kernel
def starts_for(case: ScaledTransfer, geometry: RelativeGeometry, burns: int) -> np.ndarray:
    """Return the starting points that come from the geometry of the two orbits."""
    starts = np.zeros((tries_for(case, burns), multistart.COLUMNS))
    for index, start in enumerate(starts):
        if burns == 3:
            set_three_burn_start(start, case, geometry, index)
        else:
            set_two_burn_start(start, case, geometry, index)
    return starts


@kernel
def try_splits(
    context: TransferContext, model: CompiledModel, records: np.ndarray, two_burns: np.ndarray
) -> None:
    """Descend from the best two-burn transfer with a burn split in two, if that could gain."""
    case, geometry, _, work = context
    is_ordinary = case.max_time == math.inf and not converges_slowly(case, 3)
    if is_ordinary and passes_primer_test(two_burns):
        return
    starts = np.zeros((SPLITS, multistart.COLUMNS))
    for index, start in enumerate(starts):
        set_split(start, case, geometry, two_burns, index)
    improve(model, work, starts, records, pruning_for(case, 3, True))


@kernel
def try_other_orders(context: TransferContext, model: CompiledModel, records: np.ndarray) -> None:
    """Descend from the best three-burn transfer with its burns reordered, while that gains."""
    starts, leader = np.zeros((len(ORDERS), multistart.COLUMNS)), records[LEADER]
    for _ in range(REORDERINGS):
        before = leader[SCORE]
        table = table_from_report(multistart.report(model, context.work, leader), 3)
        for index, start in enumerate(starts):
            set_reordered(start, context.case, context.geometry, table, index)
        improve(model, context.work, starts, records, pruning_for(context.case, 3, True))
        if not leader[SCORE] < before * (1 - NEGLIGIBLE):
            break


@kernel
def prefer_nodal(answer: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return a descent from `ends` that ties with `answer`, or else `answer`.

    Those descents began on the line of nodes, so their angles are exact.
    """
    for index in range(len(ends)):
        if ends[index, COST] < answer[COST] + TIE:
            return ends[index]
    return answer


@kernel
def search(context: TransferContext, burns: int, most: float, best: np.ndarray) -> np.ndarray:
    """Return the best transfer with exactly `burns` burns, or `best` if that is no dearer.

    Only transfers that could cost `most` or less are considered.
    """
    case, (_, geometry, model_table, work) = narrow_to_budget(context.case, most), context
    model = model_at(model_table, model_number(burns, case.max_time < math.inf))
    narrowed = TransferContext(case, geometry, model_table, work)
    to_beat = total_dv(best) * (1 - MIN_SAVING_PER_BURN) / case.unit_cost - 10 * TIE
    starts, records = starts_for(case, geometry, burns), multistart.new_records(to_beat)
    multistart.set_parameters(work, case[:])
    improve(model, work, starts, records, pruning_for(case, burns, False))
    if burns == 3 and len(best) == 2:
        try_splits(narrowed, model, records, best)
    if burns == 3 and records[LEADER, SCORE] < to_beat:
        try_other_orders(narrowed, model, records)
    multistart.restart_leader(model, work, starts[-1:], records)
    if not records[ANSWER, COST] < to_beat:
        return best
    answer = prefer_nodal(records[ANSWER], starts[: NODAL * (burns - 1)])
    return table_from_report(multistart.report(model, work, answer), burns)


@kernel
def search_both_models(
    context: TransferContext, burns: int, estimate: float, fewer: np.ndarray
) -> np.ndarray:
    """Return the best transfer with exactly `burns` burns, or `fewer` if that is no dearer.

    `estimate` is a Δv that the best transfer probably does not exceed.
    """
    case, geometry, model_table, work = context
    other = fewer
    if needs_waypoints(case, estimate):
        model = model_at(model_table, model_number(burns, WAYPOINTS))
        other = search_waypoints(case, geometry, model, work, burns, fewer)
    most = min(estimate, total_dv(other))
    best = search(context, burns, most, fewer)
    if min(total_dv(best), total_dv(other)) > most:  # that search was too narrow
        best = search(context, burns, min(total_dv(best), total_dv(other)), best)
    return other if is_clearly_cheaper(other, best) else best


@kernel
def cheapest_transfer(context: TransferContext, impulses: int) -> np.ndarray:
    """Return the table of the cheapest transfer with at most `impulses` burns.

    The search for two burns is the same when three are allowed, so three never cost more.
    """
    case, geometry = context.case, context.geometry
    first, second = meeting_places(case, geometry)
    best, other = burn_at(case, geometry, first), burn_at(case, geometry, second)
    best = other if total_dv(other) < total_dv(best) * (1 - ROUNDING) else best
    has_room = case.u_max - case.u_min > ROUNDING * case.u_max and case.max_time > 0
    if not has_room or total_dv(best) < IDENTICAL:
        return best
    estimate = min(rough_cost(case, geometry), total_dv(best))
    for burns in range(2, impulses + 1):
        fewer, best = best, search_both_models(context, burns, estimate, best)
        # The starts follow the initial orbit, so the hardest cases are searched from both ends.
        if is_very_eccentric(case) or total_dv(best) > VERY_DEAR:
            backwards = reversed_case(case)
            axes, size = relative_geometry(backwards), case.final_periapsis
            found = search_both_models(
                TransferContext(backwards, axes, context.model_table, context.work),
                burns,
                min(estimate, total_dv(best)) * math.sqrt(size),
                reversed_table(fewer, geometry, size),
            )
            found = reversed_table(found, axes, 1 / size)
            best = found if is_clearly_cheaper(found, best) else best
        estimate = total_dv(best)
    return best
