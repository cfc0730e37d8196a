"""One browser tab: its view, and the work that keeps it up to date."""

import dataclasses
import functools
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from bokeh import events, layouts, models
from bokeh.document import Document

from ..errors import InputError
from . import frames, html, looks, views
from .address import query_of, read_query
from .charts.front import FrontChart
from .charts.grid import GridChart
from .charts.raster import Painting, paint
from .downloads import Files
from .frames import Frame
from .panels import details, layout
from .panels.choice import CellChoice
from .panels.controls import Controls
from .panels.inspector import Inspector
from .panels.notes import question_of, status_of
from .source import READER, Source, error_text
from .views import View

NOT_UP_TO_DATE = "The picture is of the last view that could be solved."
TEXT_DELAY = 120  # ms: new text makes the browser lay out the page, which would hold up the chart
PROGRESS_SECONDS = 0.25  # between reports
# A box sends its text when the pointer leaves it for the link, so the file waits for that to come.
SAVE_WAIT, LONGEST_SAVE_WAIT = 0.4, 120.0


class Page:
    """The state of one browser tab.

    Slow work runs on other threads, which report through `soon`.
    """

    def __init__(self, source: Source, files: Files, command: str, document: Document) -> None:
        self.source, self.document, self.is_closed = source, document, False
        self.offer, forget = files.folder()
        self.note = source.why_no_job
        try:
            self.view, picked = read_query(source, document.session_context.request.arguments)
        except InputError as error:
            self.view, picked, self.note = views.first_view(source), None, f"Note: {error}."
        self.drawn: tuple[Frame, Painting | None] | None = None
        self.failed: tuple[View, Exception] | None = None
        self.solver = ThreadPoolExecutor(1, "dvsweep-solver")  # each job has threads of its own
        self.inspector = Inspector(source, self.offer, self.soon)
        self.choice = CellChoice(source, self.inspector, picked, self.keep_address)
        self.choice.button.on_click(lambda: self.solver.submit(self.choice.refine, self.is_current))
        self.chart: Any = None
        self.hovered: Any = None
        self.needs_chart = True
        self.lay_out()
        layout.say_when_lost(document, command)
        self.show()

        def close(_: Any) -> None:
            self.is_closed = True
            self.solver.shutdown(wait=False)
            forget()

        document.on_session_destroyed(close)

    def lay_out(self) -> None:
        """Create the page's widgets and arrange them."""
        self.heading, self.question = html.panel("heading"), html.panel("question")
        self.errors, self.warnings = html.panel("errors"), html.hiding_panel("warnings")
        self.status = html.panel("status", height=18)
        self.legend = html.panel("legend", min_height=18)
        self.readout, self.address = html.panel("readout", min_height=52), layout.address_keeper()
        self.holder = layouts.column(models.Spacer(), sizing_mode="stretch_both")
        self.whole = models.Button(label="Show all", margin=(2, 8))
        self.whole.on_click(self.show_all)
        saving = html.panel("saving", visible=bool(self.source.job and self.view.shown))
        address = self.offer(f"{details.file_stem(self.source)}-view.toml", self.saved_study)
        saving.text = html.download(address, "Save this view as a study")
        left = layouts.column(
            saving,
            html.panel("note", text=html.element("p", self.note), visible=bool(self.note)),
            self.warnings,
            Controls(self.source, self.view, self.change).column,
            self.address,
        )
        bar = layouts.row(
            self.choice.text, self.choice.button, self.whole, sizing_mode="stretch_width"
        )
        below = self.legend, self.readout, self.status
        middle = layouts.column(self.heading, self.question, bar, self.errors, self.holder, *below)
        self.document.add_root(layout.arrange(left, middle, self.inspector.column))

    def soon(self, act: Callable[..., None], *arguments: Any) -> None:
        """Call `act` on the page's own thread.

        Other threads must not touch the page in any other way.
        """
        if not self.is_closed:
            self.document.add_next_tick_callback(functools.partial(act, *arguments))

    def change(self, **changes: Any) -> None:
        """Change some fields of the view, and show it if it differs."""
        if (view := dataclasses.replace(self.view, **changes)) == self.view:
            return
        if view.zoom != self.view.zoom and self.chart:
            view = dataclasses.replace(view, pixels=self.chart.pixels() or view.pixels)
        self.needs_chart |= view.shown != self.view.shown
        self.view = view
        self.show()
        self.keep_address()

    def is_current(self, frame: Frame) -> bool:
        return frame.view is self.view and not self.is_closed

    def keep_address(self) -> None:
        self.address.text = query_of(self.source, self.view, self.choice.picked)

    def show(self) -> None:
        """Start on the present view on another thread, solving only if its cells are new."""
        view, old = self.view, self.drawn[0] if self.drawn else None
        self.whole.disabled = not view.zoom
        has_all = old and all(old.has(name) for name in (view.variable, view.overlay) if name)
        if old and has_all and old.is_last and old.view.cells_key == view.cells_key:
            self.status.text, same = "Drawing…", dataclasses.replace(old, view=view)
            self.solver.submit(self.find_frames, view, lambda: [same])
        elif frames.is_in_store(self.source, view):
            self.status.text = "Reading…"
            READER.submit(self.find_frames, view, lambda: [frames.read_frame(self.source, view)])
        else:
            self.status.text = "Solving… A problem's first use compiles it."
            report = self.reporter(view)
            self.solver.submit(
                self.find_frames, view, lambda: frames.solved_frames(self.source, view, report)
            )

    def reporter(self, view: View) -> Callable[[float], None]:
        """Return a function that shows the progress of a view, and stops it once it is stale."""
        last = time.monotonic()

        def say(share: float) -> None:
            own = self.drawn[0] if self.drawn and self.drawn[0].view is view else None
            if view is self.view and not (own and own.is_last):
                self.status.text = f"{status_of(own) if own else 'Solving…'} {share:.0%}"

        def report(share: float) -> None:
            nonlocal last
            if self.view is not view or self.is_closed:
                raise frames.StaleError
            if share and time.monotonic() > last + PROGRESS_SECONDS:
                last = time.monotonic()
                self.soon(say, share)

        return report

    def find_frames(self, view: View, find: Callable[[], Any]) -> None:
        """Colour each frame that `find` gives, and queue it to be drawn."""
        try:
            for frame in find() if view is self.view else ():
                is_painted = view.shown and not self.source.front
                self.soon(self.draw, frame, paint(self.source, frame) if is_painted else None)
        except frames.StaleError:
            pass
        except Exception as error:
            self.soon(self.fail, view, error)

    def fail(self, view: View, error: Exception) -> None:
        """Show the error that stopped a view, if that is still the present one."""
        if view is self.view:
            self.failed, self.errors.text = (view, error), html.error(error_text(error))
            self.status.text = NOT_UP_TO_DATE if self.drawn else ""

    def draw(self, frame: Frame, painting: Painting | None) -> None:
        """Draw a frame if it belongs to the present view, and describe it a moment later."""
        if frame.view is not self.view:
            return
        if frame.view.shown:
            if self.needs_chart:
                self.drawn = None  # its cells are not those of the new chart
                self.new_chart(frame)
            self.chart.draw(frame, painting, views.spans_of(self.source, frame.view))
        self.document.add_timeout_callback(lambda: self.describe(frame, painting), TEXT_DELAY)

    def describe(self, frame: Frame, painting: Painting | None) -> None:
        """Bring the text around the chart up to date with a frame."""
        if frame.view is not self.view:
            return
        self.drawn, self.hovered = (frame, painting), None
        self.errors.text = self.readout.text = ""
        self.document.title = title = views.title_of(self.source, frame.view)
        self.heading.text = html.element("h1", title)
        self.question.text = question_of(self.source, frame)
        about = "this map, with its paler cells" if frame.is_outside.any() else "this view"
        self.warnings.text = html.warning_list(frame.warnings, about)
        if frame.view.shown:
            self.legend.text = html.legend(painting.legend if painting else self.chart.legend)
            self.choice.follow(frame, self.chart)
            self.keep_address()
        else:
            self.inspector.show(frame.data, "The only cell", frame.bounds)
        self.status.text = status_of(frame)

    def new_chart(self, frame: Frame) -> None:
        """Replace the chart by one with this frame's axes and zoom."""
        axes = [self.source.axes[dim] for dim in frame.view.shown]
        chart = (
            FrontChart(self.source, frame)
            if self.source.front
            else GridChart(axes, frame.view.zoom)
        )
        chart.figure.on_event(events.RangesUpdate, lambda _: self.zoom(chart))
        chart.figure.on_event(events.MouseMove, self.hover)
        chart.figure.on_event(events.Tap, self.click)
        self.holder.children, self.chart, self.needs_chart = [chart.figure], chart, False

    def zoom(self, chart: Any) -> None:
        """Make the view follow the chart's spans after the user zooms or pans."""
        if chart is not self.chart or self.needs_chart:
            return
        spans = chart.spans()
        if not all(-math.inf < low < high < math.inf for low, high in spans):
            return self.show_all()  # a very fast wheel can leave Bokeh's ranges so
        allowed = tuple(axis.widened(span) for axis, span in zip(chart.axes, spans, strict=True))
        if allowed != spans:  # Bokeh's own least interval does not hold against the wheel
            chart.set_spans(spans := allowed)
        self.change(zoom=() if spans == tuple(axis.whole for axis in chart.axes) else spans)

    def show_all(self) -> None:
        if self.chart:
            self.chart.set_spans(tuple(axis.whole for axis in self.chart.axes))
        self.change(zoom=())

    def hover(self, event: Any) -> None:
        """Show the values of the cell under the pointer."""
        if self.drawn and None not in (event.x, event.y):
            position = self.chart.position_at(frame := self.drawn[0], (event.x, event.y))
            if position and position != self.hovered:
                self.hovered = position
                self.readout.text = details.readout(self.source, frame, position)

    def click(self, event: Any) -> None:
        if self.drawn and None not in (event.x, event.y):
            self.choice.click((event.x, event.y))

    def saved_study(self) -> bytes:
        """Return the present view as a study file, once it is drawn. Call it on another thread."""
        time.sleep(SAVE_WAIT)
        deadline = time.monotonic() + LONGEST_SAVE_WAIT
        while not (self.drawn and self.drawn[0].view is self.view):
            if self.failed and self.failed[0] is self.view:
                raise self.failed[1]
            if time.monotonic() > deadline:
                raise InputError("the view is still being solved; save it again when it is drawn")
            time.sleep(0.05)
        frame, painting = self.drawn
        return looks.saved_study(self.source, frame, painting and painting.limits).encode()
