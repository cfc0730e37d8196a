"""The page's HTML. All text passes through `escape` here, so that none of it is ever markup."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any
from urllib.parse import urlsplit

from bokeh.models import Div

STYLE = """
.bk-clearfix { width: 100%; }
h1 { font-size: 17px; margin: 0; } h2 { font-size: 14px; margin: 12px 0 4px; }
p { margin: 4px 0; } .error { color: #b00020; }
table { border-collapse: collapse; } td { padding: 1px 10px 1px 0; white-space: nowrap; }
.wide { overflow-x: auto; }
pre { white-space: pre-wrap; background: #f4f4f4; padding: 6px; margin: 0; user-select: all; }
img { max-width: 100%; } a { margin-right: 12px; }
.item { display: inline-block; margin-right: 14px; }
.swatch { display: inline-block; width: 11px; height: 11px; border: 1px solid #888; }
"""


def panel(name: str, **options: Any) -> Div:
    """Return an empty, styled Div with this CSS class."""
    options = {"sizing_mode": "stretch_width", "margin": (2, 8), **options}
    return Div(disable_math=True, stylesheets=[STYLE], css_classes=[name], **options)


def element(tag: str, text: object, kind: str = "") -> str:
    """Return text, escaped, inside an HTML element of the CSS class `kind`."""
    return f'<{tag} class="{kind}">{escape(str(text))}</{tag}>'


def error(text: object) -> str:
    """Return a paragraph that shows text as an error."""
    return element("p", text, "error")


def table(rows: Iterable[Sequence[str]]) -> str:
    """Return rows of text as an HTML table."""
    lines = ("".join(element("td", cell) for cell in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="wide"><table>{body}</table></div>'


def items(rows: Iterable[tuple[str, str]]) -> str:
    """Return names and values as a line of HTML that can wrap."""
    pairs = (
        f'<span class="item">{escape(name)} {element("b", text)}</span>' for name, text in rows
    )
    return " ".join(pairs)


def legend(colors: Mapping[str, str]) -> str:
    """Return HTML with a colour swatch for each name."""
    swatch = '<span class="item"><span class="swatch" style="background: {}"></span> {}</span>'
    return " ".join(swatch.format(color, escape(name)) for name, color in colors.items())


def download(address: str, text: str) -> str:
    """Return a download link that states the file's name, so that the browser does not add .txt."""
    name = urlsplit(address).path.rpartition("/")[2]
    return f'<a href="{escape(address)}" download="{escape(name)}">{escape(text)}</a>'


def picture(address: str, text: str) -> str:
    """Return an image that links to itself at full size."""
    image = f'<img src="{escape(address)}" alt="{escape(text)}">'
    return f'<a href="{escape(address)}" target="_blank">{image}</a>'
