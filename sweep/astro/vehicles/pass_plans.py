"""The plan of a finite burn: an event at each ignition, and the path flown under thrust."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.finite_burn import Pass, before_the_passes, integrate, next_pass

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import GRAVITY, LENGTH, SPEED, TIME
from ..bodies import read_body
from ..maneuvers.plans import VariableRow, burn_variables, labelled_variables

SAMPLES = 201  # along each pass, at equal steps of time


@dataclass(frozen=True)
class PassesPlan:
    """The plan of one solved cell of `finite_burn`. x is along the lower orbit's periapsis."""

    solved: SolvedCase

    def passes(self) -> list[Pass]:
        """Return the passes, as they are flown upwards."""
        operands, dv = self.solved.operands, self.solved.cell.dv
        change, engine = operands["change"], operands["engine"]
        mass = operands["mass"] * np.exp(operands["growth"] * dv)
        flown = [before_the_passes(change, engine, mass, dv)]
        for number in range(int(change.passes)):
            flown.append(next_pass(change, engine, flown[-1], dv / change.passes, number == 0))
        return flown[1:]

    def states_along(self, flown: Pass) -> list[Any]:
        """Return the planar states at equal steps of time along a pass."""
        change, engine = self.solved.operands["change"], self.solved.operands["engine"]
        states, step = [flown.start], flown.duration / (SAMPLES - 1)
        for mass in np.linspace(flown.start_mass, flown.end_mass, SAMPLES)[:-1]:
            states.append(integrate(change, engine, flown.direction, states[-1], mass, step)[0])
        return states

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        passes, cell, body = self.passes(), self.solved.cell, read_body(given)
        states = np.array([self.states_along(each) for each in passes])
        durations, coasts = np.array([(each.duration, each.coast) for each in passes]).T
        starts = np.cumsum(coasts + durations) - durations
        aims = np.array([(*each.direction, 0.0) for each in passes])
        if self.solved.operands["change"].sense < 0:  # reverse the time, and mirror y
            states, aims = states[::-1, ::-1] * [1, -1, -1, 1], aims[::-1] * [1, -1, 1]
            starts, durations = (
                (starts[-1] + durations[-1] - starts - durations)[::-1],
                durations[::-1],
            )
        position, velocity = (np.insert(half, 2, 0.0, axis=-1) for half in np.split(states, 2, -1))
        if not self.solved.operands["engine"].is_fixed:  # take the direction halfway through
            aims = velocity[:, SAMPLES // 2] * self.solved.operands["change"].sense
        change = aims * (cell.dv / len(passes) / np.linalg.norm(aims, axis=1, keepdims=True))
        along = ("burn", "sample", "axis")
        rows: dict[str, VariableRow] = {
            "duration": ("burn", durations, TIME, "duration of the burn"),
            "gravity_loss": (
                "burn",
                0 * starts + cell.gravity_loss / len(passes),
                SPEED,
                "gravity loss",
            ),
            "powered_position": (along, position, LENGTH, "position during the burn"),
            "powered_velocity": (along, velocity, SPEED, "velocity during the burn"),
            "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
            "body_radius": ((), body.radius, LENGTH, "radius of the body"),
        }
        events = starts, position[:, 0], velocity[:, 0], velocity[:, 0] + change
        return burn_variables(*events, canonical=False) | labelled_variables(rows)
