"""Showing what is being compiled and for how long, and cancelling a compilation."""

import contextlib
import gc
import logging
import sys
import threading
import time
from collections.abc import Iterator, Sequence

log = logging.getLogger("dvsweep")

TICK_SECONDS = 0.2
QUIET_SECONDS = 0.4  # a shorter compilation is not shown

this_thread = threading.local()


class CompileCancelled(BaseException):
    """The run that needed this code has ended. Not an `Exception`, which Numba would catch."""


def cancel_when_set(halt: Sequence[int]) -> None:
    """Make this thread abandon any compilation once `halt[0]` is set."""
    this_thread.halt = halt


def check_cancelled() -> None:
    """Raise `CompileCancelled` if this thread has been told to stop."""
    if getattr(this_thread, "halt", (0,))[0]:
        raise CompileCancelled


def has_viewer() -> bool:
    """Return whether messages go to a terminal or a notebook, where a line can be rewritten."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return (is_terminal or is_notebook) and log.isEnabledFor(logging.WARNING)


class StatusLine:
    """One line of standard error that shows the routine being compiled and the time so far."""

    def __init__(self) -> None:
        self.names: list[str] = []  # the routines being compiled, each called by the one before
        self.seconds = 0.0  # spent compiling in this process, before the present routine
        self.width = 0

    def write(self, text: str) -> None:
        """Replace the line, and leave the cursor at its start for whatever is printed next."""
        if text or self.width:
            sys.stderr.write(f"\r{text:{self.width}}\r")
            sys.stderr.flush()
        self.width = len(text)

    def refresh_until(self, done: threading.Event) -> None:
        """Keep the line up to date, and erase it once `done` is set."""
        start = time.monotonic()
        while not done.wait(TICK_SECONDS):
            seconds = self.seconds + time.monotonic() - start
            if seconds > QUIET_SECONDS:
                self.write(f"compiling for {seconds:.0f} s: {''.join(self.names[-1:]):.40}")
        self.seconds += time.monotonic() - start
        self.write("")

    @contextlib.contextmanager
    def shown(self) -> Iterator[None]:
        """Show the line until the block ends."""
        done = threading.Event()
        thread = threading.Thread(target=self.refresh_until, args=(done,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


status_line = StatusLine()


@contextlib.contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Pause Python's collector, which would scan the compiler's many objects over and over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def compiling(name: str) -> Iterator[None]:
    """Mark a block in which this routine is compiled. The caller holds Numba's compiler lock."""
    with contextlib.ExitStack() as stack:
        if not status_line.names:
            stack.enter_context(without_garbage_collection())
            if has_viewer():
                stack.enter_context(status_line.shown())
        status_line.names.append(name)
        stack.callback(status_line.names.pop)
        check_cancelled()
        yield
