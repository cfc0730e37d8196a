"""Solving the nodes of a correction, and joining a round trip's two flights by its stay."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dvsweep.kernels import conics
from dvsweep.kernels.nbody import nodes as slots
from dvsweep.kernels.nbody.bodies import SolarSystem
from dvsweep.kernels.nbody.nodes import WHEN

from ...errors import InputError, NoSolutionError
from .descent import descend
from .nodes import TURNS, Condition, Event, EventNode, free_node, norm
from .paths import body_struck, state_after, traced
from .plan_reader import PlanReader
from .shooting import Shooting, Trial

MOST_STEPS = 120
DRIFT_MARGIN = 0.9999  # times the lowest periapsis near the end of a stay, for the limit after it
ADVICE = (
    'Try the highest radius "stable", fewer impulses, a shorter time limit or a nearby date. The '
    "further the plan is from real gravity, the harder it is to correct"
)


class SolvedNode(NamedTuple):
    """A node, its final variables and its corrected event."""

    node: EventNode
    x: np.ndarray
    event: Event


def failure(shooting: Shooting, trial: Trial) -> NoSolutionError:
    """Return the error for a trial that does not fly."""
    gaps = norm(trial.gaps[: 6 * (len(shooting.nodes) - 1)].reshape(-1, 2, 3), axis=2)
    if not np.isfinite(gaps).all():
        reason = "a coast falls into a body, or runs outside DE440's dates"
    elif gaps.size and not (abs(trial.gaps) < shooting.tolerances).all():
        n = int(gaps[:, 0].argmax())
        reason = f"a gap of {gaps[n, 0]:,.4g} km and {1e3 * gaps[n, 1]:,.3g} m/s"
        reason += f" is left on the way from the {shooting.nodes[n].event.part} event"
    else:
        reason = (
            f"no gap is left, but a limit is broken by {-100 * trial.margins.min(initial=0):.2g}%"
        )
    return NoSolutionError(
        f"no nearby plan was found that flies in real gravity: {reason}. {ADVICE}"
    )


def check_clear(system: SolarSystem, events: Sequence[Event]) -> None:
    """Raise if a coast passes through a body."""
    if body := body_struck(system, events):
        raise NoSolutionError(
            f"in real gravity this plan strikes {'the Moon' if body == 'moon' else body.title()}. "
            "Try a higher or less eccentric orbit, or another date"
        )


def events_of(shooting: Shooting, trial: Trial) -> list[Event]:
    """Return the events that a trial's variables describe."""
    events = []
    for n, (node, x) in enumerate(zip(shooting.nodes, trial.x, strict=True)):
        position, before, after = map(np.array, slots.node_state(shooting.table, n, x))
        events.append(
            node.event._replace(time=x[WHEN], position=position, before=before, after=after)
        )
    return events


def cheapest_clear(shooting: Shooting, start: Trial) -> Trial:
    """Return the trial of least Δv. If that strikes a body, descend again and check each step."""

    def is_clear(trial: Trial) -> bool:
        return shooting.flies(trial) and not body_struck(
            shooting.system, events_of(shooting, trial)
        )

    best = descend(shooting, start, shooting.flies)
    return best if is_clear(best) else descend(shooting, start, is_clear)


def rounded(shooting: Shooting, trial: Trial) -> Trial:
    """Return a trial with its times in whole microseconds, and its vanished burns at zero.

    Those variables of `shooting` stay fixed afterwards.
    """
    x, burns_were_free = trial.x.copy(), shooting.is_free[:, slots.BURN :].copy()
    is_nil = norm(x[:, slots.BURN :], axis=1) < 1e-7
    x[:, WHEN], x[is_nil, slots.BURN :] = x[:, WHEN].round(6), 0.0
    shooting.is_free[:, WHEN] = shooting.is_free[is_nil, slots.BURN :] = False
    if shooting.flies(trial := shooting.close_gaps(shooting.at(x), 8)):
        return trial
    shooting.is_free[:, slots.BURN :] = burns_were_free
    return shooting.close_gaps(shooting.at(x), 8)


def solve_nodes(
    system: SolarSystem, nodes: Sequence[EventNode], longest: dict[str, float]
) -> list[SolvedNode]:
    """Return the nodes of least Δv that fly, or raise NoSolutionError."""
    shooting = Shooting(system, nodes, longest)
    with np.errstate(all="ignore"):  # a flight that fails is NaN
        trial = shooting.close_gaps(shooting.at(shooting.start), MOST_STEPS)
        if shooting.flies(trial):
            trial = rounded(shooting, cheapest_clear(shooting, trial))
    if not shooting.flies(trial):
        raise failure(shooting, trial)
    check_clear(system, events := events_of(shooting, trial))
    return list(map(SolvedNode, nodes, trial.x, events))


def solve_round_trip(system: SolarSystem, reader: PlanReader) -> list[SolvedNode]:
    """Correct the flight out, integrate the stay, and then correct the flight home from there."""
    arrival = reader.end_nodes("arrival", 1)
    if arrival[-1].charges_excess:
        raise InputError(
            "a stay at a planet cannot be flown without an orbit; give the final orbit, as in "
            "final_altitude=400, and correct that plan"
        )
    arrival[-1] = arrival[-1].holding(*TURNS)  # they were chosen for both flights
    outbound = solve_nodes(system, reader.end_nodes("departure", 0) + arrival, reader.longest)
    leaving = return_nodes(system, reader, outbound[-1], arrival[0].event.time)
    nodes = leaving + reader.end_nodes("entry", -1)
    inbound = solve_nodes(system, nodes, {"return": reader.longest.get("arrival", math.inf)})
    check_clear(system, [outbound[-1].event, inbound[1].event])
    return outbound + inbound[1:]


def return_nodes(
    system: SolarSystem, reader: PlanReader, last: SolvedNode, arrival: float
) -> list[EventNode]:
    """Return a fixed node near the end of a stay, and then the nodes of the burns that end it."""
    events, start = reader.part("return"), last.event._replace(part="stay")
    if events[0].time <= start.time:
        raise NoSolutionError("the stay ends before its first burns do; give a longer min_stay")
    if start.center == "sun":
        there = state_after(system, start, events[0].time)
        leaving = there._replace(part="return", after=events[0].after, number=events[0].number)
        return [fixed_node(start), free_node(leaving).holding(WHEN)]
    period = orbital_period(start)
    anchor = state_after(system, start, max(start.time, round(events[0].time - 2 * period)))
    least = arrival + float(reader.given["min_stay"]) if "min_stay" in reader.given else arrival
    most = arrival + float(reader.given["max_stay"]) if "max_stay" in reader.given else math.inf
    # The craft passes the place of the first burn once in each revolution. Take the nearest pass.
    first_pass = anchor.time + time_to(anchor, events[0].position)
    shifts = first_pass - events[0].time + period * np.arange(5)
    shifts = shifts[(least <= events[-1].time + shifts) & (events[-1].time + shifts <= most)]
    if not shifts.size:
        raise NoSolutionError(
            "in real gravity the craft must wait for its place on the orbit, and that is outside "
            f"the limits of the stay; leave {period:,.0f} s or more between min_stay and max_stay"
        )
    shift = shifts[abs(shifts).argmin()]
    lowest = min(last.node.lowest, DRIFT_MARGIN * lowest_periapsis(system, anchor, 4 * period))
    nodes = [free_node(event._replace(time=event.time + shift)) for event in events]
    nodes = [replace(node, lowest=lowest, highest=last.node.highest) for node in nodes]
    stay = [Condition({slots.OWN + WHEN: 1 / period}, least / period + 1e-7)]
    if most < math.inf:
        stay.append(Condition({slots.OWN + WHEN: -1 / period}, -most / period + 1e-7))
    return [fixed_node(anchor), *nodes[:-1], nodes[-1].requiring(*stay)]


def lowest_periapsis(system: SolarSystem, start: Event, duration: float) -> float:
    """Return the lowest periapsis for a time after an event. A stay may drift below its limit."""
    rows = traced(system, start, start.time + duration, 0.05)
    state = rows[norm(rows[:, :3], axis=1).argmin()]
    p, e, *_ = conics.state_to_elements(start.mu, state[:3], state[3:6])
    return float(p / (1 + e))


def fixed_node(event: Event) -> EventNode:
    """Return a node with no burn and nothing free, that has the state after an event."""
    return replace(free_node(event._replace(before=event.after)), free=frozenset())


def orbital_period(event: Event) -> float:
    """Return the osculating period after an event."""
    return math.tau * math.sqrt(
        (2 / norm(event.position) - event.after @ event.after / event.mu) ** -3 / event.mu
    )


def time_to(event: Event, position: np.ndarray) -> float:
    """Return the two-body time from an event until the craft is in line with a position."""
    p, e, *_, anomaly = conics.state_to_elements(event.mu, event.position, event.after)
    out, along = free_node(event, -1).axes[:2]
    sweep = math.atan2(position @ along, position @ out) % math.tau
    return float(conics.flight_time(event.mu, p, e, anomaly, sweep))
