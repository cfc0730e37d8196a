"""One browser tab: its view, and the work that keeps it up to date."""

import dataclasses
import functools
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from bokeh import events, layouts, models
from bokeh.document import Document

from . import details, html, views
from .axes import nearest_cells
from .chart import Chart
from .controls import SIDE, Controls
from .downloads import Files
from .inspector import Inspector
from .raster import Painting, floats_of, paint
from .source import READER, Source, error_text
from .views import Frame, View


class Page:
    """The state of one browser tab.

    Slow work runs on other threads, which report through `soon`.
    """

    def __init__(self, source: Source, files: Files, document: Document) -> None:
        self.source, self.document = source, document
        self.offer, forget = files.folder()
        self.view, self.is_closed = views.first_view(source), False
        self.frame: Frame | None = None
        self.inspector = Inspector(source, self.offer, self.soon)
        self.solver = ThreadPoolExecutor(1, "dvsweep-solver")  # each job has threads of its own
        self.hovered: Any = None
        self.clicked: Any = None  # the event
        self.inspected: View | None = None  # what the clicked cell is of, once that is final
        self.chart: Chart | None = None
        self.lay_out()
        self.show()

        def close(_: Any) -> None:
            self.is_closed = True
            self.solver.shutdown(wait=False)
            forget()

        document.on_session_destroyed(close)

    def lay_out(self) -> None:
        """Create the page's widgets and arrange them."""
        title = self.document.title = str(self.source.data.attrs.get("title", self.source.name))
        self.errors, self.saving = html.panel("errors"), html.panel("saving")
        self.status = html.panel("status", height=18)
        self.legend = html.panel("legend", height=34)
        self.readout = html.panel("readout", height=52, styles={"overflow": "hidden"})
        self.holder = layouts.column(models.Spacer(), sizing_mode="stretch_both")
        heading = html.panel("heading", text=html.element("h1", title), margin=8)
        note = html.panel("note", text=html.element("p", self.source.why_no_job))
        controls = Controls(self.source, self.view, self.change).column
        self.whole = models.Button(label="Show all", disabled=True, margin=(2, 8))
        self.whole.on_click(self.show_all)
        columns = (
            layouts.column(controls, self.saving, note, width=240, **SIDE),
            layouts.column(
                layouts.row(heading, self.whole, sizing_mode="stretch_width"),
                self.errors,
                self.holder,
                self.legend,
                self.readout,
                self.status,
                sizing_mode="stretch_both",
            ),
            self.inspector.column,
        )
        self.document.add_root(layouts.row(*columns, sizing_mode="stretch_both"))

    def soon(self, act: Callable[..., None], *arguments: Any) -> None:
        """Call `act` on the page's own thread.

        Other threads must not touch the page in any other way.
        """
        if not self.is_closed:
            self.document.add_next_tick_callback(functools.partial(act, *arguments))

    def change(self, **changes: Any) -> None:
        """Change some fields of the view, and show it if it differs."""
        pixels = self.chart and self.chart.pixels()
        view = dataclasses.replace(self.view, **changes, pixels=pixels or self.view.pixels)
        if view != self.view:
            self.view, self.whole.disabled = view, not view.zoom
            self.show()

    def show(self) -> None:
        """Start reading or solving the present view on another thread."""
        is_read = views.is_in_store(self.source, self.view)
        self.status.text = "Reading…" if is_read else "Solving… A problem's first use compiles it."
        (READER if is_read else self.solver).submit(self.find_frames, self.view, is_read)

    def find_frames(self, view: View, is_read: bool) -> None:
        """Read or solve a view's frames and deliver each, until the view changes."""

        def is_stale() -> bool:
            return self.view is not view or self.is_closed

        try:
            if not is_read:
                for frame in views.solved_frames(self.source, view, is_stale):
                    self.deliver(frame)
            elif not is_stale():
                self.deliver(views.read_frame(self.source, view))
        except views.StaleError:
            pass
        except Exception as error:
            self.soon(self.fail, view, error)

    def deliver(self, frame: Frame) -> None:
        """Colour a frame's cells, and queue it to be drawn."""
        self.soon(
            self.draw,
            frame,
            paint(frame, views.own_limits(self.source, frame.view)) if frame.view.shown else None,
        )

    def fail(self, view: View, error: Exception) -> None:
        """Show the error that stopped a view, if that is still the present one."""
        if view is self.view:
            self.errors.text = html.error(error_text(error))
            self.status.text = "The picture is of the last view that could be solved." * bool(
                self.frame
            )

    def draw(self, frame: Frame, painting: Painting | None) -> None:
        """Show a frame, if it belongs to the present view."""
        if frame.view is not self.view:
            return
        old, self.frame, self.hovered = self.frame, frame, None
        self.errors.text, self.status.text, self.readout.text = "", status_of(frame), ""
        if self.source.job and frame.view.shown:
            name = f"{details.file_stem(self.source)}-view.toml"
            address = self.offer(name, lambda: views.saved_study(self.source, frame.view).encode())
            self.saving.text = html.download(address, "Save this view as a study")
        if painting is None:
            return self.inspector.show(frame.data)
        if self.chart is None or old is None or old.view.shown != frame.view.shown:
            self.chart = self.new_chart(frame.view)
        self.chart.draw(frame, painting, views.spans_of(self.source, frame.view))
        self.legend.text = html.legend(painting.legend)
        if self.clicked and self.inspected != unzoomed(frame.view):
            self.click(self.clicked)

    def new_chart(self, view: View) -> Chart:
        """Replace the chart by one with this view's axes."""
        chart = Chart([self.source.axes[dim] for dim in view.shown])
        chart.figure.on_event(events.RangesUpdate, lambda _: self.zoom(chart))
        chart.figure.on_event(events.MouseMove, self.hover)
        chart.figure.on_event(events.Tap, self.click)
        self.holder.children, self.clicked = [chart.figure], None
        self.inspector.show(None)
        return chart

    def zoom(self, chart: Chart) -> None:
        """Make the view follow the chart's spans after the user zooms or pans."""
        if tuple(axis.dim for axis in chart.axes) != self.view.shown:
            return
        spans = chart.spans()
        if not all(-math.inf < low < high < math.inf for low, high in spans):
            return self.show_all()  # a very fast wheel can leave Bokeh's ranges so
        self.change(zoom=() if spans == tuple(axis.whole for axis in chart.axes) else spans)

    def show_all(self) -> None:
        if self.chart:
            self.chart.show_all()
        self.change(zoom=())

    def position_of(self, event: Any) -> dict[str, int] | None:
        """Return the position of the cell under a mouse event, or None if there is none."""
        if not (self.frame and self.chart) or None in (event.x, event.y):
            return None
        along = zip(self.chart.axes, self.frame.places, (event.x, event.y), strict=False)
        found = {axis.dim: int(nearest_cells(axis, *rest)[0]) for axis, *rest in along}
        return None if -1 in found.values() else found

    def hover(self, event: Any) -> None:
        """Show the values of the cell under the pointer."""
        if (position := self.position_of(event)) != self.hovered and position and self.frame:
            self.hovered = position
            self.readout.text = details.readout(self.source, self.frame, position)

    def click(self, event: Any) -> None:
        """Mark the clicked cell, and describe it in the inspector."""
        if not (self.frame and self.chart):
            return
        position, frame = self.position_of(event), self.frame
        self.clicked = event if position else None
        self.inspected = unzoomed(frame.view) if frame.is_last else None
        self.inspector.show(frame.data.isel(position) if position else None)
        self.chart.mark.data = {"x": [], "y": []}
        if position:
            y = event.y if self.chart.is_map else floats_of(frame)[*position.values()]
            self.chart.mark.data = {"x": [event.x], "y": [y]}


def unzoomed(view: View) -> View:
    """Return a view without its zoom and size, which are the changes that do not affect a cell."""
    return dataclasses.replace(view, zoom=(), pixels=())


def status_of(frame: Frame) -> str:
    """Return the line that says how many cells a frame has and where they came from."""
    counts = " × ".join(f"{places.size:,}" for places in frame.places)
    size = "1 cell" if counts in ("", "1") else f"{counts} cells"
    if frame.solving is None:
        return f"{size}, from the result."
    more = " Finer would take minutes." if frame.is_last else " Solving more finely…"
    return f"{size}, solved in {frame.solving:.2g} s.{more * frame.is_coarse}"
