"""The command line. Commands import what they need when they run, so that --help is instant."""

import gc
import logging
import os
import signal
import sys
import threading
import warnings
from typing import Any

import click

from .. import __version__
from ..errors import InputError, NoSolutionError, is_expected
from . import catalog, compile, explore, pareto, period, plot, run, show, solve

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def commands() -> None:
    """Map the delta-v of escapes and orbit transfers. Try: dvsweep run escape-map"""


for command in (
    run.run,
    solve.solve,
    show.show,
    pareto.pareto,
    period.period,
    plot.plot,
    explore.explore,
    plot.figures,
    catalog.list_all,
    catalog.describe,
    compile.compile_problems,
):
    commands.add_command(command)


def show_warning(message: Any, *_: Any, **__: Any) -> None:
    """Print a warning as one plain line, without its file and line number."""
    click.echo(f"warning: {message}", err=True)


def repeat_lost_interrupt(lost: Any) -> None:
    """Raise Ctrl-C again if it came during a finalizer or a callback, where Python drops it."""
    if lost.exc_type is KeyboardInterrupt:
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(lost)


def set_up() -> None:
    """Set up logging, warnings and the output streams for a command."""
    # dvsweep has its own lock, and HDF5's fails on some network file systems.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    gc.set_threshold(200_000)  # importing the libraries makes many objects and no garbage
    warnings.showwarning, sys.unraisablehook = show_warning, repeat_lost_interrupt
    log = logging.getLogger("dvsweep")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy code page has no Δ
            stream.reconfigure(errors="replace")


def main() -> None:
    """Run the command line, and turn any error into a message and an exit status."""
    set_up()
    try:
        sys.exit(commands.main(prog_name="dvsweep", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        click.echo("interrupted; run the same command to resume", err=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # an ordinary exit would wait for a thread that is compiling
    except Exception as error:
        if os.environ.get("DVSWEEP_TRACEBACK"):
            raise
        where = f" ({type(error).__name__}; DVSWEEP_TRACEBACK=1 shows where)"
        hint = "" if is_expected(error) else where
        out_of_memory = "out of memory; use fewer values on an axis, or write to a file"
        text = out_of_memory if isinstance(error, MemoryError) else f"{error}{hint}"
        click.echo(f"error: {text}", err=True)
        is_bad_input = isinstance(error, InputError) and not isinstance(error, NoSolutionError)
        sys.exit(BAD_INPUT if is_bad_input else FAILED)
    finally:
        gc.freeze()  # nor need they be collected on the way out
