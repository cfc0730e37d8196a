"""The outputs of a problem that can be read from a corrected plan."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .nodes import norm

Variables = Mapping[Any, Any]
# Each output of Δv, with the parts whose burns it sums.
PART_SUMS = {name: [name] for name in ("departure", "arrival", "midcourse", "deep_space", "return")}
PART_SUMS |= {"entry": ["entry"], "flyby": ["flyby", "turn"]}


def coast_c3(old: Variables, plan: Variables, n: int, side: int) -> float:
    """Return the osculating C3 after event n (`side` 1) or before it, or a small body's own."""
    velocity = plan["velocity"].values[n] + plan["delta_v"].values[n] * (side > 0)
    if plan["center"].values[n] != "sun" or "cruise_velocity" not in old:
        return float(
            velocity @ velocity - 2 * plan["mu"].values[n] / norm(plan["position"].values[n])
        )
    motions = (old["cruise_velocity"].values - old["excess_velocity"].values).reshape(-1, 3)
    return float(
        norm(velocity - motions[0 if side > 0 else 1 if "return" in plan["part"].values else -1])
        ** 2
    )


def entry_outputs(plan: Variables) -> dict[str, float]:
    """Return the speed, plane and place of the last event, in degrees."""
    r, v = plan["position"].values[-1], plan["velocity"].values[-1]
    angles = {
        "entry_inclination": math.acos(np.cross(r, v)[2] / norm(np.cross(r, v))),
        "entry_right_ascension": math.atan2(r[1], r[0]) % math.tau,
        "entry_declination": math.asin(r[2] / norm(r)),
    }
    return {"entry_speed": float(norm(v))} | {name: math.degrees(a) for name, a in angles.items()}


def corrected_outputs(old: Variables, plan: Variables) -> dict[str, float]:
    """Return the outputs that a corrected plan decides. A problem has only some of them."""
    sizes, parts, times = (
        norm(plan["delta_v"].values, axis=1),
        plan["part"].values,
        plan["time"].values,
    )
    found: dict[str, Any] = {
        name: float(plan[name].values) for name in ("correction_dv", "uncorrected_miss")
    }
    found |= {"dv": sizes.sum(), "flight_time": times[-1], "impulses_used": np.count_nonzero(sizes)}
    found |= {f"dv{n + 1}": size for n, size in enumerate(sizes)}
    found |= {f"{name}_dv": sizes[np.isin(parts, own)].sum() for name, own in PART_SUMS.items()}
    for part, side in (("departure", 1), ("arrival", -1)):
        if (own := np.flatnonzero(parts == part)).size:
            c3 = coast_c3(old, plan, own[-1 if side > 0 else 0], side)
            found |= {f"{part}_vinf": math.sqrt(max(c3, 0))} | ({"c3": c3} if side > 0 else {})
            found[f"{part}_impulses"] = np.count_nonzero(sizes[own])
            found[f"{part}_flight_time"] = np.ptp(times[own])
    return found | (
        entry_outputs(plan) if plan["center"].values[-1] != "sun" and parts[-1] == "entry" else {}
    )
