"""Drawing the plan of a tour or a round trip, from above the ecliptic."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dvsweep.kernels import conics

from ...astro.bodies import AU
from .. import style
from ..data import escape_math
from ..spec import Plot
from .missions import TO_ECLIPTIC
from .trajectories import Conic, set_equal_limits

SECOND = np.timedelta64(1, "s")
VIEW = "view_radius"  # the variable that holds how much of a plan a panel shows
INNER_REACH = 1.9 * AU
NAMES = {"departure": "leave", "arrival": "reach", "return": "leave", "entry": "reach"}


class Mark(NamedTuple):
    """A dated event in the picture."""

    date: np.datetime64
    position: np.ndarray  # from the Sun
    text: str
    body: str


def is_tour(plan: xr.Dataset) -> bool:
    return "leg" in plan.dims


def tour_panels(plot: Plot, plan: xr.Dataset) -> list[Plot]:
    """Return a panel of the whole flight, and one of the inner planets if they would be a speck."""
    years = np.ptp(plan["cruise_date"].values) / np.timedelta64(1, "D") / 365.25
    whole = dataclasses.replace(plot, data=plan, title=f"{years:.3g} years, in the ecliptic")
    radii = [np.linalg.norm(mark.position) for mark in marks_of(plan)]
    if max(radii) < 2 * INNER_REACH or sum(radius < INNER_REACH for radius in radii) < 2:
        return [whole]
    inner = plan.assign({VIEW: INNER_REACH})
    return [whole, dataclasses.replace(plot, data=inner, title="Among the inner planets")]


def event_text(plan: xr.Dataset, part: str, date: Any, body: str) -> str:
    """Return the legend's words for one end of a leg."""
    if part != "flyby":
        cost = np.linalg.norm(plan["delta_v"].values[plan["part"].values == part], axis=1).sum()
        return f"{NAMES[part]} {body.title()}" + f", {cost:.3g} km/s" * bool(cost)
    own = plan.isel(burn=np.isin(plan["part"], ("flyby", "turn")) & (plan["date"].values == date))
    cost, altitude = np.linalg.norm(own["delta_v"], axis=1).sum(), own["event_altitude"].max()
    return f"{body.title()} at {float(altitude):,.0f} km" + f", {cost:.3g} km/s" * bool(
        cost >= 5e-4
    )


def marks_of(plan: xr.Dataset) -> list[Mark]:
    """Return the departure, each flyby, deep-space burn and end of a stay, and the arrival."""
    dates, bodies = plan["cruise_date"].values, plan["cruise_body"].values
    places = [(0, 0), *((leg, 1) for leg in range(len(dates)))]
    parts = ["departure", *["flyby"] * (len(dates) - 1), "arrival"]
    if "return" in plan["part"].values:
        places, parts = [(0, 0), (0, 1), (1, 0), (1, 1)], list(NAMES)
    marks = [
        Mark(
            dates[at],
            plan["cruise_position"].values[at],
            event_text(plan, part, dates[at], bodies[at]),
            bodies[at],
        )
        for at, part in zip(places, parts, strict=True)
    ]
    for n in np.flatnonzero(plan["part"].values == "deep_space"):
        text = f"deep-space burn, {np.linalg.norm(plan['delta_v'].values[n]):.3g} km/s"
        marks.append(Mark(plan["date"].values[n], plan["position"].values[n], text, ""))
    return sorted(marks, key=lambda mark: mark.date)


def arcs_of(plan: xr.Dataset) -> Iterator[np.ndarray]:
    """Yield the points of each coast about the Sun."""
    mu, burns = float(plan["cruise_mu"]), plan.isel(burn=plan["part"].values == "deep_space")
    afters = (burns["velocity"] + burns["delta_v"]).values
    turns = list(zip(burns["date"].values, burns["position"].values, afters, strict=True))
    for leg in (plan.isel(leg=n) for n in range(plan.sizes["leg"])):
        first, last = leg["cruise_date"].values
        starts = [(first, leg["cruise_position"].values[0], leg["cruise_velocity"].values[0])]
        starts += [turn for turn in turns if first < turn[0] < last]
        for (date, r, v), stop in zip(starts, [*(s[0] for s in starts[1:]), last], strict=True):
            conic, time = Conic.through(mu, r, v), (stop - date) / SECOND
            end = np.array(conics.propagate(mu, r, v, time)[0])
            yield conic.points(conic.sweep_to(end, time * (1 + 1e-5), mu))


def draw_tour(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw the legs and numbered events, with each body's osculating orbit on its first date."""
    arcs, mu = list(arcs_of(plan)), float(plan["cruise_mu"])
    reach = float(plan.get(VIEW, 1.05 * np.linalg.norm(np.vstack(arcs), axis=1).max()))
    motions = (plan["cruise_velocity"] - plan["excess_velocity"]).values.reshape(-1, 3)
    states = zip(plan["cruise_position"].values.reshape(-1, 3), motions, strict=True)
    colors: dict[str, Any] = {}
    for body, state in zip(plan["cruise_body"].values.flat, states, strict=True):
        if body not in colors:
            colors[body] = style.COLORS[len(colors) % len(style.COLORS)]
            orbit = Conic.through(mu, *state).within(100 * AU)
            axes.plot(*flat(orbit), color=colors[body], linewidth=0.8)
    for arc in arcs:
        axes.plot(*flat(arc), color="black", linewidth=1.2, gid="cruise")
    axes.plot(0, 0, "+", color="0.3")
    taken: list[Any] = []
    for number, mark in enumerate(marks_of(plan), 1):
        label = escape_math(f"{number}. {mark.date.astype('M8[D]')}: {mark.text}")
        options = {"color": colors.get(mark.body, "white"), "mec": "black", "mew": 0.6, "zorder": 6}
        (legend[label],) = axes.plot(*flat(mark.position), "o" if mark.body else "^", **options)
        number_mark(axes, number, flat(mark.position), reach / AU, taken)
    square = reach / AU * np.array([[-1, -1], [1, 1]])
    shown = square if VIEW in plan else flat(np.vstack([*arcs, np.zeros(3)])).T
    axes.set(xlabel="x [au]", ylabel="y [au]")
    axes.ignore_existing_data_limits = True
    set_equal_limits(axes, shown, 0.6 * np.ptp(shown, axis=0).max(), 2)


def flat(positions: np.ndarray) -> np.ndarray:
    """Return x and y in the ecliptic, in au, along the first axis."""
    return (positions @ TO_ECLIPTIC.T / AU).T[:2]


def number_mark(axes: Any, number: int, place: np.ndarray, reach: float, taken: list[Any]) -> None:
    """Write an event's number outwards from it, beyond the numbers of any events at that place."""
    crowd = sum(np.linalg.norm(place - other) < 0.06 * reach for other in taken)
    offset = place / np.linalg.norm(place) * 10 * (1 + crowd)
    options = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": 9}
    axes.annotate(str(number), place, offset, fontweight="bold", zorder=7, **options)
    taken.append(place)
