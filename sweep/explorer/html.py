"""The page's HTML. All text passes through `escape` here, so that none of it is ever markup."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any
from urllib.parse import urlsplit

from bokeh.models import Div

from .words import Item

STYLE = """
.bk-clearfix { width: 100%; }
h1 { font-size: 17px; margin: 8px 0 0; } h2 { font-size: 14px; margin: 10px 0 2px; }
p { margin: 4px 0; } p:empty, h2:empty { display: none; }
.error { color: #b00020; } .good { color: #00684a; } .star { color: #d6006e; font-weight: bold; }
table { border-collapse: collapse; width: 100%; } tr:nth-child(even) { background: #f0f0f0; }
td, th { padding: 2px 4px; overflow-wrap: anywhere; } th { text-align: left; font-size: 12px; }
td + td, th + th { text-align: right; } td + td:not(:last-child) { white-space: nowrap; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #eee; padding: 6px; margin: 0;
      user-select: all; }
img { max-width: 100%; } a { margin-right: 12px; display: inline-block; margin-top: 4px; }
summary { color: #8a5a00; cursor: pointer; font-weight: bold; }
.item { display: inline-block; margin-right: 14px; }
.swatch { display: inline-block; width: 11px; height: 11px; border: 1px solid #888; }
"""


def panel(name: str, **options: Any) -> Div:
    """Return an empty, styled Div with this CSS class."""
    options = {"sizing_mode": "stretch_width", "margin": (2, 8), **options}
    return Div(disable_math=True, stylesheets=[STYLE], css_classes=[name], **options)


def hiding_panel(name: str) -> Div:
    """Return a panel that takes no room while it is empty."""
    div = panel(name, visible=False)
    div.on_change("text", lambda _, __, text: div.update(visible=bool(text)))
    return div


def element(tag: str, text: object, kind: str = "") -> str:
    """Return text, escaped, inside an HTML element of the CSS class `kind`."""
    return f'<{tag} class="{kind}">{escape(str(text))}</{tag}>'


def error(text: object) -> str:
    """Return a paragraph that shows text as an error."""
    return element("p", text, "error")


def warning_list(texts: Sequence[str], about: str) -> str:
    """Return warnings as a line that opens to show them."""
    summary = element("summary", f"⚠ {len(texts)} warning{'s' * (len(texts) > 1)} about {about}")
    listed = "".join(element("p", f"{text[:1].upper()}{text[1:]}.") for text in texts)
    return f"<details>{summary}{listed}</details>" * bool(texts)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return rows of text as an HTML table."""
    lines = ["".join(element("th", cell) for cell in header)]
    lines += ("".join(element("td", cell) for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def traits(item: Item) -> str:
    """Return the attributes that give a value's own name and all its digits, also as a tooltip."""
    name, exact = escape(item.name), escape(item.exact)
    return f'data-name="{name}" data-exact="{exact}" title="{name} = {exact}"'


def items(rows: Iterable[Item]) -> str:
    """Return values as a line of HTML that can wrap."""
    span = '<span class="item" {}>{} {}</span>'
    return " ".join(span.format(traits(i), escape(i.label), element("b", i.text)) for i in rows)


def listing(rows: Iterable[Item]) -> str:
    """Return values as a table, with a row for each."""
    lines = (f"<tr {traits(i)}>{element('td', i.label)}{element('td', i.text)}</tr>" for i in rows)
    return f"<table>{''.join(lines)}</table>"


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
