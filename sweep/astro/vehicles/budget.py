"""A case's budget of Δv and propellant: its burns, its margins and their totals."""

import math
from typing import Any

from ...engine.derived import PlanVariables, Values
from ...inputs.chunk_inputs import ChunkInputs
from .masses import INITIAL_MASS, burn_costs, read_sizing

Row = list[Any]


def budget_rows(given: ChunkInputs, values: Values, plan: PlanVariables) -> list[Row]:
    """Return a header and the rows of a budget. With no `isp`, it has no masses and no margins."""
    if is_dated := "date" in plan:
        whens = [str(date).replace("T", " ") for date in plan["date"].values.astype("M8[s]")]
    else:
        whens = plan["time"].values.tolist()
    parts = plan["part"].values.tolist() if "part" in plan else ["burn"] * len(whens)
    numbers = (parts[: n + 1].count(part) for n, part in enumerate(parts))
    names = [f"{part} {number}" for part, number in zip(parts, numbers, strict=True)]
    costs = [each.tolist() for each in burn_costs(plan)]
    rows: list[Row] = [list(row) for row in zip(names, whens, *costs, strict=True)]
    if sizing := read_sizing(given):
        rows.append(["margin", "", float(sizing.margin) * sum(map(sum, costs)), 0.0])
        rows.append(["extra_dv", "", float(sizing.extra_dv), 0.0])
    rows.append(["total", "", *(sum(row[n] for row in rows) for n in (2, 3))])
    time, speed = ("", "") if given.canonical else (" [s]", " [km/s]")
    header = ["item", "date" if is_dated else f"time{time}", f"dv{speed}", f"loss{speed}"]
    if not sizing:
        return [header, *rows]
    mass = initial = float(values[INITIAL_MASS])
    for row in rows[:-1]:
        left = mass * math.exp(-(row[2] + row[3]) / float(sizing.exhaust_speed))
        row += [mass - left, mass := left]
    rows[-1] += [initial - mass, mass]
    return [[*header, "propellant [kg]", "mass left [kg]"], *rows]
