"""The view of a trajectory that the user can turn and zoom. The browser does the turning."""

from typing import Any

import numpy as np
from bokeh import events, layouts, models
from bokeh.models.text import PlainText
from bokeh.plotting import figure

from ...astro.bodies import AU
from ...plots.style import COLORS
from .. import html
from .fields import FLUSH, menu, on_value
from .scenes import BODY_PATH, END_ORBIT, FLIGHT, MOST_POINTS, Scene

SIDE = 330  # pixels
FIRST_TILT = 0.5  # radians from looking straight down on the flight's plane
KINDS = {FLIGHT: COLORS[0], END_ORBIT: COLORS[1], BODY_PATH: "#999999"}
# The arrays are changed in place, so that nothing is sent back to the server.
TURN = """
const event = cb_obj;
const angles = (lines._angles ??= [0, tilt]), last = lines._last ?? [event.sx, event.sy];
lines._last = event.event_name == "pan" ? [event.sx, event.sy] : null;
angles[0] += 0.01 * (event.sx - last[0]);
angles[1] -= 0.01 * (event.sy - last[1]);
const [[s, c], [lift, level]] = angles.map(angle => [Math.sin(angle), Math.cos(angle)]);
function project({u, v, w, x, y}) {
    for (let n = 0; n < u.length; n++) {
        x[n] = c * u[n] - s * v[n];
        y[n] = level * (s * u[n] + c * v[n]) + lift * w[n];
    }
}
const all = lines.data;
all.u.forEach((u, n) => project({u, v: all.v[n], w: all.w[n], x: all.x[n], y: all.y[n]}));
project(burns.data);
lines.change.emit();
burns.change.emit();
"""


def plane_axes(scene: Scene) -> np.ndarray:
    """Return axes whose z is normal to the plane that the paths lie nearest to, as rows."""
    points = np.vstack([points[:: 1 + len(points) // 50] for _, points in scene.paths])
    axes = np.linalg.svd(points, full_matrices=False)[2]
    axes[2] *= np.sign(axes[2, 2]) or 1.0
    return np.array([axes[0], np.cross(axes[2], axes[0]), axes[2]])


def columns_of(points: np.ndarray) -> dict[str, np.ndarray]:
    """Return points in space as u, v and w, and as x and y on the screen at first."""
    u, v, w = (column.copy() for column in points.T)
    return {
        "u": u,
        "v": v,
        "w": w,
        "x": u.copy(),
        "y": np.cos(FIRST_TILT) * v + np.sin(FIRST_TILT) * w,
    }


def square_ranges(paths: list[dict[str, np.ndarray]]) -> list[models.Range1d]:
    """Return ranges of x and y, of equal length, that hold the paths and the central body."""
    ends = [
        (min(0, *(p[key].min() for p in paths)), max(0, *(p[key].max() for p in paths)))
        for key in "xy"
    ]
    half = 0.58 * max(high - low for low, high in ends)
    return [models.Range1d((low + high) / 2 - half, (low + high) / 2 + half) for low, high in ends]


def empty_figure(ranges: list[models.Range1d], unit: str) -> Any:
    """Return a square figure that the wheel zooms, with a scale in this unit."""
    wheel = models.WheelZoomTool(zoom_on_axis=False)
    shown: Any = figure(
        frame_width=SIDE,
        frame_height=SIDE,
        x_range=ranges[0],
        y_range=ranges[1],
        tools=[wheel],
        toolbar_location=None,
        active_scroll=wheel,
        css_classes=["orbit"],
        margin=(2, 8),
    )
    shown.grid.visible = shown.yaxis.visible = False
    shown.xaxis[0].update(
        axis_label=PlainText(f"{unit}; drag to turn, and scroll to zoom"),
        axis_label_text_font_style="normal",
    )
    shown.xaxis[0].formatter.use_scientific = False
    shown.xaxis[0].ticker.desired_num_ticks = 4
    return shown


def scene_figure(scene: Scene) -> Any:
    """Return the figure of one scene."""
    is_solar = max(np.abs(points).max() for _, points in scene.paths) > 0.2 * AU
    (size, unit), axes = (AU, "au") if is_solar else (1.0, scene.unit), plane_axes(scene)
    paths = [
        columns_of(p[np.r_[: len(p) : 1 + len(p) // MOST_POINTS, -1]] @ axes.T / size)
        for _, p in scene.paths
    ]
    colors = [KINDS[kind] for kind, _ in scene.paths]
    lines = models.ColumnDataSource(
        {k: [p[k] for p in paths] for k in "uvwxy"} | {"color": colors}, name="paths"
    )
    places = columns_of(np.reshape(list(scene.burns.values()), (-1, 3)) @ axes.T / size)
    burns = models.ColumnDataSource(places | {"text": list(map(str, scene.burns))})
    shown = empty_figure(square_ranges(paths), unit)
    shown.circle([0], [0], radius=scene.radius / size, color="#cccccc")
    shown.scatter([0], [0], marker="cross", size=8, color="#555555")
    shown.multi_line("x", "y", source=lines, line_color="color", line_width=1.6)
    shown.scatter("x", "y", source=burns, size=7, fill_color="white", line_color="black")
    shown.text("x", "y", "text", source=burns, x_offset=5, y_offset=-3, text_font_size="11px")
    turn = models.CustomJS(args={"lines": lines, "burns": burns, "tilt": FIRST_TILT}, code=TURN)
    for kind in (events.Pan, events.PanEnd):
        shown.js_on_event(kind, turn)
    return shown


class OrbitView:
    """The figure of a plan, with a menu of its central bodies if it has several."""

    def __init__(self) -> None:
        self.scenes: dict[str, Scene] = {}
        self.menu, self.holder = menu("about", [], "", "about"), layouts.column(**FLUSH)
        self.legend = html.hiding_panel("paths")
        on_value(self.menu, lambda _: self.draw())
        self.column = layouts.column(self.menu, self.holder, self.legend, **FLUSH)

    def show(self, scenes: dict[str, Scene]) -> None:
        """Show these scenes, staying with the same body if they have it."""
        self.scenes, chosen = scenes, self.menu.value
        center = chosen if chosen in scenes else next(iter(scenes), chosen)
        self.menu.update(
            options=[(n, n.title()) for n in scenes], visible=len(scenes) > 1, value=center
        )
        if center == chosen:  # else the menu has drawn it
            self.draw()

    def draw(self) -> None:
        scene = self.scenes.get(self.menu.value)
        self.holder.children = [scene_figure(scene)] if scene else []
        self.legend.text = html.legend(
            {kind: KINDS[kind] for kind, _ in scene.paths} if scene else {}
        )
