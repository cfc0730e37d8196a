"""The plan of a rendezvous, and the motion of its mean elements between the burns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from dvsweep.kernels.rendezvous.motion import advance

from ...engine.spec import SolvedCase
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import GRAVITY, LENGTH, NUMBER, TIME
from ...inputs.values.read import make_variable
from ..bodies import BODIES, NAMES
from ..maneuvers.plans import VariableRow, burn_variables, labelled_variables
from ..missions.plans import date_variable
from ..time_scales import read_tdb


@dataclass(frozen=True)
class RendezvousBurns:
    """The plan of one solved cell of `rendezvous`."""

    solved: SolvedCase

    def variables(self, given: ChunkInputs) -> dict[str, xr.Variable]:
        """Return the variables of the plan."""
        cell, name = self.solved.cell, NAMES[int(given["body"])]
        # A craft that is already there gets one event with no Δv, so that the plan has its state.
        made = [n for n, burn in enumerate(cell.burns) if any(burn.change)] or [0]
        times, positions, before, changes = map(
            np.array, zip(*(cell.burns[n] for n in made), strict=True)
        )
        plan = burn_variables(
            times - times[0], positions, before, before + changes, canonical=False
        )
        body = BODIES[name]
        constants: dict[str, VariableRow] = {
            "mu": ((), body.mu, GRAVITY, "gravitational parameter"),
            "body_radius": ((), body.radius, LENGTH, "radius of the body"),
            "j2": ((), body.j2, NUMBER, "J2 of the body"),
            "j2_radius": ((), body.j2_radius, LENGTH, "radius that J2 refers to"),
            "wait_time": ((), times[0], TIME, "time from departure to the first burn"),
        }
        if "departure" in given:
            parts = ["departure" if n < (2 if made[-1] > 1 else 1) else "arrival" for n in made]
            plan |= {
                "date": date_variable("burn", float(read_tdb(given, "departure")), times),
                "center": make_variable("burn", [name] * len(made), {"long_name": "central body"}),
                "part": make_variable("burn", parts, {"long_name": "part of the flight"}),
            }
        return plan | labelled_variables(constants)


def is_rendezvous(plan: Any) -> bool:
    """Return whether a plan's states are those of mean elements that drift."""
    return "j2_radius" in plan


def j2_factor(plan: xr.Dataset) -> float:
    """Return 1.5 J2 R², as the kernels take it."""
    return 1.5 * float(plan["j2"]) * float(plan["j2_radius"]) ** 2


def period_of(plan: xr.Dataset, position: np.ndarray, velocity: np.ndarray) -> float:
    """Return the two-body period of the orbit through a state."""
    mu = float(plan["mu"])
    return float(2 * np.pi * mu * (2 * mu / np.linalg.norm(position) - velocity @ velocity) ** -1.5)


def states_after(plan: xr.Dataset, position: Any, velocity: Any, times: Any) -> np.ndarray:
    """Return the positions and velocities at these times after a state, by time, kind and axis."""
    state = float(plan["mu"]), j2_factor(plan), tuple(position), tuple(velocity)
    return np.array([advance(*state, float(time)) for time in times])
