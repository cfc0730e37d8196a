"""The cost of an escape for the optimiser, and the same escape written out as a table of burns."""

import math

import numpy as np

from .. import burns
from ..compiler.jit import inner_kernel, lean_kernel
from ..numerics import elementary
from ..numerics.dual import Dual, chain, sincos, value, variable
from ..numerics.multistart import multistart
from ..numerics.workspace import TRIAL, constrain, minimize, trial_variable
from .legs import (
    DOWN,
    END,
    TILT,
    UP,
    Case,
    Ellipse,
    State,
    burn_on_to,
    burn_to_hyperbola,
    choose_way,
    coast,
    coast_time,
    departure,
    ellipse_from,
    half_sweep,
    hyperbola_from,
    with_room_above,
)

PERIAPSIS, TIME = range(2)  # the constraints
TIME_MARGIN = 2e-10  # more than the optimiser's tolerance, so that the limit holds exactly


@inner_kernel
def fly_leg(
    work: np.ndarray, case: Case, leg: int, state: State
) -> tuple[Dual, State, Ellipse, tuple[Dual, Dual], State]:
    """The burn's size, the state after it, the orbit, half its end anomaly, and the state there."""
    down, up = trial_variable(work, 4 * leg + DOWN), trial_variable(work, 4 * leg + UP)
    orbit = ellipse_from(state, down, up)
    dv, after = burn_on_to(state, orbit, trial_variable(work, 4 * leg + TILT))
    half_end = sincos(trial_variable(work, 4 * leg + END) * 0.5)
    end = coast(after, orbit, down, up, half_end)
    extra = case.u_min - case.later_u_min if leg == 0 else 0.0
    return dv, after, orbit, half_end, with_room_above(end, extra)


@lean_kernel
def escape_model(work: np.ndarray, case: Case) -> None:
    """The cost; then the constraints on the hyperbola's periapsis and, if limited, the time."""
    state = departure(case, trial_variable(work, 0))
    cost, time = variable(0.0, -1), variable(1e-300, -1)
    for leg in range(case.legs):
        dv, after, orbit, half_end, state = fly_leg(work, case, leg, state)
        cost = cost + dv
        if case.max_time < math.inf:
            time = time + coast_time(after, orbit, half_end)
    hyperbola = hyperbola_from(state, case.vinf, choose_way(state, case))
    minimize(work, cost + burn_to_hyperbola(state, hyperbola))
    constrain(work, PERIAPSIS, hyperbola.clearance)
    if case.max_time < math.inf:
        spare = elementary.log(case.max_time / value(time)) - TIME_MARGIN
        constrain(work, TIME, chain(time, spare, -1 / value(time)))


merit, try_start, polish = multistart(escape_model)


@lean_kernel
def sizes(case: Case) -> tuple[int, int]:
    """How many variables and constraints the model has."""
    return 1 + 4 * case.legs, 2 if case.legs > 0 and case.max_time < math.inf else 1


@inner_kernel
def write_arrival(row: np.ndarray, state: State) -> None:
    row[burns.RADIUS] = 1 / value(state.u)
    row[burns.RADIAL_IN], row[burns.TRANSVERSE_IN] = value(state.radial), value(state.transverse)


@lean_kernel
def write_burns(work: np.ndarray, case: Case, table: np.ndarray) -> None:
    """The escape in row TRIAL, as the first `legs + 1` rows of a table of burns."""
    state = departure(case, trial_variable(work, 0))
    table[0, burns.SWEEP], table[0, burns.COAST] = work[TRIAL, 0], 0.0
    for leg in range(case.legs):
        row, next_row = table[leg], table[leg + 1]
        write_arrival(row, state)
        _, after, orbit, half_end, state = fly_leg(work, case, leg, state)
        row[burns.RADIAL_OUT], row[burns.TRANSVERSE_OUT] = (
            value(after.radial),
            value(after.transverse),
        )
        row[burns.TILT] = work[TRIAL, 4 * leg + TILT]
        across, ahead = half_sweep(orbit, half_end)
        next_row[burns.SWEEP] = elementary.wrap(2 * elementary.atan2(value(across), value(ahead)))
        next_row[burns.COAST] = value(coast_time(after, orbit, half_end))
    row = table[case.legs]
    write_arrival(row, state)
    radial, transverse, normal, _ = hyperbola_from(state, case.vinf, choose_way(state, case))
    row[burns.RADIAL_OUT] = value(radial)
    row[burns.TRANSVERSE_OUT] = math.hypot(value(transverse), value(normal))
    row[burns.TILT] = elementary.atan2(value(normal), value(transverse))
