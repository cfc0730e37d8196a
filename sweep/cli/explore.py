"""`dvsweep explore`."""

import importlib.util
import os
import threading

import click

from ..errors import missing_extra

NEEDED = ("bokeh", "tomli_w")


@click.command()
@click.argument("source", metavar="[RESULT_OR_STUDY]", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default, any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def explore(source: str | None, port: int, no_browser: bool) -> None:
    """Serve a map to your browser, and solve it again as you zoom.

    With no argument, the page lists the bundled studies.
    """
    if not all(map(importlib.util.find_spec, NEEDED)):
        raise missing_extra("dvsweep explore", "explore")
    import webbrowser

    from ..explorer.serving.server import serve

    def announce(address: str) -> None:
        click.echo(f"exploring at {address} (Ctrl-C stops)")
        if not no_browser:  # a browser in the terminal would not return
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    try:
        serve(source, port, announce)
    except KeyboardInterrupt:
        click.echo("stopped", err=True)
        os._exit(130)  # an ordinary exit would wait for whatever is being solved
