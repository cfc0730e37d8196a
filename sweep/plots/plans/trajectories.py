"""Drawing one case's path, with the body, the burns and any asymptote."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.patches import Circle

from ...errors import InputError
from ...formats.result_format import recorded_study
from ...inputs.declarations import FREE
from ...problems import find_problem, problem_names
from .. import style
from ..spec import Plot

POINTS = 2000
PATH_NAME, PATH_POSITION = "path_name", "path_position"  # variables that replace a plan's conics
REACH = 1.6  # how far a hyperbola is followed, over the farthest thing else


@dataclass(frozen=True)
class Conic:
    """A conic in space, with angles measured from a chosen point on it."""

    p: float
    e: np.ndarray  # the eccentricity vector
    out: np.ndarray  # towards the point that angles count from
    along: np.ndarray

    @classmethod
    def through(cls, mu: float, position: np.ndarray, velocity: np.ndarray) -> "Conic":
        """Return the conic through a position and velocity,
        with angles measured from that position.
        """
        h, out = np.cross(position, velocity), position / np.linalg.norm(position)
        return cls(
            h @ h / mu, np.cross(velocity, h) / mu - out, out, np.cross(h, out) / np.linalg.norm(h)
        )

    def angle_to(self, vector: np.ndarray) -> float:
        """Return the angle along the conic to the direction of a vector."""
        return float(np.arctan2(vector @ self.along, vector @ self.out))

    def directions(self, angles: Any) -> np.ndarray:
        """Return the unit vectors at these angles."""
        return np.outer(np.cos(angles), self.out) + np.outer(np.sin(angles), self.along)

    def sweep_to(self, position: np.ndarray, time: float, mu: float) -> float:
        """Return the angle flown to a position,
        plus 2 pi if the flight, which lasts for `time`, includes a whole revolution.
        """
        angle = self.angle_to(position) % (2 * np.pi) if time > 0 else 0.0
        if self.is_open:
            return angle
        period = 2 * np.pi * np.sqrt((self.p / (1 - self.e @ self.e)) ** 3 / mu)
        return angle + 2 * np.pi * (time > period * (0.5 if angle < 1e-6 else 1 + 1e-6))

    def within(self, radius: float) -> np.ndarray:
        """Return points along the part of the conic that lies within this radius."""
        if self.p < radius * (1 - np.linalg.norm(self.e)):
            return self.points(2 * np.pi)
        return self.points(self.angle_at(radius, 1), self.angle_at(radius, -1))

    def points(self, end: float, start: float = 0.0) -> np.ndarray:
        """Return points along the conic between two angles."""
        directions = self.directions(np.linspace(start, end, POINTS))
        return directions * (self.p / (1 + directions @ self.e))[:, None]

    @property
    def is_open(self) -> bool:
        return bool(np.linalg.norm(self.e) > 1 - 1e-12)

    def angle_at(self, radius: float, sign: int) -> float:
        """Return the angle at which the conic reaches a radius,
        outbound (`sign` 1) or inbound (-1).
        """
        cosine = np.clip((self.p / radius - 1) / np.linalg.norm(self.e), -1, 1)
        return self.angle_to(self.e) + sign * float(np.arccos(cosine))


def plan_of(plot: Plot) -> xr.Dataset:
    """Return the plot's data if that is a plan,
    and else the plan of the cell that the plot picks.
    """
    if "delta_v" in plot.data:
        return plot.data
    problem = recorded_study(plot.data).get("problem")
    if problem not in problem_names():
        raise InputError("only a result of one of dvsweep's own problems has a trajectory")
    return find_problem(problem).plan(**constants_of(plot.selection.squeeze()))


def constants_of(cell: xr.Dataset) -> dict[str, Any]:
    """Return the inputs that reproduce one cell of a result."""
    constants = {}
    for name, recorded in recorded_study(cell)["inputs"].items():
        value, words = cell[name].values[()], cell[name].attrs.get("flag_meanings")
        value = words.split()[int(value)] if words and value == value else value  # if reduced over
        constants[name] = FREE if recorded == FREE else value
    return constants


def is_flat(plan: xr.Dataset) -> bool:
    """Return whether a plan lies in the plane of x and y."""
    vectors = [plan[name].values for name in ("position", "velocity", "delta_v")]
    return all(np.abs(v[:, 2]).max() <= 1e-6 * np.abs(v).max() for v in vectors)


def paths_of(plan: xr.Dataset) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
    """Return the points of each named stretch of a plan, and the two ends of any asymptote."""
    if PATH_NAME in plan:
        names, points = plan[PATH_NAME].values, plan[PATH_POSITION].values
        return {str(name): points[names == name] for name in dict.fromkeys(names)}, None
    mu, positions, before = float(plan["mu"]), plan["position"].values, plan["velocity"].values
    after = before + plan["delta_v"].values
    arcs = {}
    for n in range(len(positions) - 1):
        conic = Conic.through(mu, positions[n], after[n])
        sweep = conic.sweep_to(positions[n + 1], float(plan["time"][n + 1] - plan["time"][n]), mu)
        arcs["transfer" if len(positions) == 2 else f"transfer {n + 1}"] = conic.points(sweep)
    ends = {
        -1: Conic.through(mu, positions[0], before[0]),
        1: Conic.through(mu, positions[-1], after[-1]),
    }
    closed = {sign: conic.points(2 * np.pi) for sign, conic in ends.items() if not conic.is_open}
    reach = REACH * max(
        np.linalg.norm(path, axis=1).max() for path in (*arcs.values(), *closed.values(), positions)
    )
    if (
        len(closed) == 2 and recorded_study(plan).get("problem") == "lunar_transfer"
    ):  # the last leads away
        near = REACH * np.linalg.norm(np.vstack([*arcs.values(), closed[-1]]), axis=1).max()
        return {
            "initial orbit": closed[-1],
            **arcs,
            "to the Moon": ends[1].points(ends[1].angle_at(near, 1) % (2 * np.pi)),
        }, None
    if len(closed) == 2:
        return {"initial orbit": closed[-1], **arcs, "final orbit": closed[1]}, None
    sign = 1 if ends[1].is_open else -1
    hyperbola, reach = ends[sign], reach * (0.8 if arcs else 1.3)
    paths = {
        "parking orbit": closed[-sign],
        **arcs,
        "hyperbola": hyperbola.points(hyperbola.angle_at(reach, sign)),
    }
    direction = hyperbola.directions([hyperbola.angle_at(np.inf, sign)])[0]
    return paths, np.array([0 * direction, 0.9 * reach * direction])[::sign]


def draw_trajectory(axes: Any, plan: xr.Dataset, legend: style.Legend) -> None:
    """Draw a plan in the plane of x and y, or in three dimensions if the axes have a z."""
    size = 3 if hasattr(axes, "zaxis") else 2
    paths, asymptote = paths_of(plan)
    for (name, path), color in zip(paths.items(), style.COLORS, strict=False):
        (legend[name],) = axes.plot(*path.T[:size], color=color, linewidth=1.6, gid=name)
    everything = np.vstack([*paths.values(), *([] if asymptote is None else [asymptote])])
    span = np.ptp(everything, axis=0).max()
    if asymptote is not None:
        (legend["direction of v∞"],) = axes.plot(
            *asymptote.T[:size], "--", color="0.35", linewidth=1, gid="asymptote"
        )
        draw_arrow(axes, asymptote[1], np.diff(asymptote, axis=0)[0], 0.06 * span, "0.35", size)
    draw_body(axes, float(plan["body_radius"]), size)
    speed_unit, length_unit = (plan[name].attrs["units"] for name in ("delta_v", "position"))
    for n, (position, change) in enumerate(
        zip(plan["position"].values, plan["delta_v"].values, strict=True)
    ):
        unit = speed_unit if speed_unit != "1" else ""
        label = f"burn {int(plan['burn'][n])}: {np.linalg.norm(change):.4g} {unit}"
        options = {"color": "black", "mfc": "white", "linestyle": "none", "zorder": 6}
        (legend[label.strip()],) = axes.plot(*position[:size, None], marker="os^D"[n], **options)
        draw_arrow(axes, position, change, 0.09 * span, "black", size)
    unit = "canonical" if length_unit == "1" else length_unit
    axes.set(**{f"{name}label": f"{name} [{unit}]" for name in "xyz"[:size]})
    set_equal_limits(axes, everything, span, size)


def draw_arrow(
    axes: Any, start: np.ndarray, direction: np.ndarray, length: float, color: str, size: int
) -> None:
    """Draw an arrow of a given length. `size` is the number of dimensions."""
    if (norm := np.linalg.norm(direction)) == 0:
        return
    vector = direction / norm * length
    if size == 3:
        axes.quiver(*start, *vector, color=color, linewidth=1.2, arrow_length_ratio=0.3)
    else:
        props = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (start + vector)[:2], start[:2], arrowprops=props, zorder=5)


def draw_body(axes: Any, radius: float, size: int) -> None:
    """Draw the central body as a disc or a sphere. `size` is the number of dimensions."""
    axes.plot(*np.zeros((size, 1)), "+", color="0.3")
    if radius and size == 2:
        axes.add_patch(Circle((0, 0), radius, color="0.8", zorder=0))
    elif radius:
        longitude, latitude = np.meshgrid(
            np.linspace(0, 2 * np.pi, 37), np.linspace(-np.pi / 2, np.pi / 2, 19)
        )
        sphere = (
            np.cos(latitude) * np.cos(longitude),
            np.cos(latitude) * np.sin(longitude),
            np.sin(latitude),
        )
        axes.plot_surface(*(radius * part for part in sphere), color="0.8", alpha=0.5, linewidth=0)


def set_equal_limits(axes: Any, points: np.ndarray, span: float, size: int) -> None:
    """Set limits that hold these points and the arrows, with the same scale on every axis."""
    low, high = points.min(axis=0) - 0.1 * span, points.max(axis=0) + 0.1 * span
    axes.locator_params(nbins=4 if size == 3 else 6)
    if size == 3:
        middle, half = (low + high) / 2, np.maximum(high - low, 0.6 * span) / 2
        axes.set(
            **{
                f"{name}lim": (middle[i] - half[i], middle[i] + half[i])
                for i, name in enumerate("xyz")
            }
        )
        axes.set_box_aspect(half, zoom=0.82)
        axes.tick_params(labelsize=8)
        axes.xaxis.labelpad = axes.yaxis.labelpad = axes.zaxis.labelpad = 12
        axes.tick_params(axis="z", pad=7)
    else:
        axes.update_datalim([low[:2], high[:2]])
        axes.set_aspect("equal", adjustable="datalim")
        axes.grid(alpha=0.3)
