"""`dvsweep list` and `dvsweep describe`."""

import click

from ..errors import unknown
from ..formatting import format_columns
from ..problems import find_problem, find_problem_spec, problem_names


@click.command("list")
def list_all() -> None:
    """List the problems and the bundled studies."""
    from ..inputs.study import Study, bundled_studies

    problems = [(name, find_problem_spec(name).summary.splitlines()[0]) for name in problem_names()]
    studies = [(name, Study.load(path).title) for name, path in bundled_studies().items()]
    click.echo(
        f"Problems:\n{format_columns(problems)}\n\nBundled studies:\n{format_columns(studies)}"
    )


@click.command()
@click.argument("name")
def describe(name: str) -> None:
    """Show a problem's inputs and outputs, or a bundled study's text."""
    from ..inputs.study import bundled_studies

    studies, lowered = bundled_studies(), name.lower()
    if lowered in studies:
        click.echo(studies[lowered].read_bytes(), nl=False)  # as UTF-8, to be saved and run
    elif lowered.replace("-", "_") in problem_names():
        click.echo(find_problem(name).__doc__)
    else:
        raise unknown("a problem or a bundled study", name, [*problem_names(), *studies])
