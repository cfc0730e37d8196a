"""`dvsweep compile`."""

import functools
import time

import click

from ..errors import RunError
from ..problems import find_problem_spec, problem_names


@click.command("compile")
@click.argument("problems", nargs=-1, metavar="[PROBLEM]...")
def compile_problems(problems: tuple[str, ...]) -> None:
    """Compile these problems, or all, so that no later run has to."""
    from dvsweep.kernels.compiler.background import compile_in_background
    from dvsweep.kernels.compiler.cache.files import cache_folder, is_writable

    from ..engine.interrupt import run_interruptibly
    from ..engine.loops.compile import announced
    from ..engine.precompile import precompile

    specs = list(dict.fromkeys(map(find_problem_spec, problems or problem_names())))
    if not is_writable(folder := cache_folder()):
        raise RunError(
            f"cannot write in {folder}, so compiled code could not be kept; set DVSWEEP_CACHE_DIR "
            "to a folder that you can write in"
        )
    announced.update(spec.name for spec in specs)  # the lines below say the same
    # A second process works from the other end of the list.
    compile_in_background([functools.partial(precompile, spec) for spec in specs[:0:-1]])
    for spec in specs:
        start = time.monotonic()
        run_interruptibly(functools.partial(precompile, spec))  # LLVM's callbacks swallow Ctrl-C
        click.echo(f"{spec.name}: ready after {time.monotonic() - start:.0f} s")
    click.echo(f"cache: {folder}")
