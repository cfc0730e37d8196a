"""The page's three columns, which stack on a narrow screen, and its address and lost connection."""

from typing import Any

from bokeh import events, layouts, models
from bokeh.document import Document

NARROW = "@media (max-width: 1120px)"
ROOT = f"""
:host {{ height: 100vh !important; width: 100% !important; }}
{NARROW} {{ :host {{ flex-wrap: wrap; height: auto !important; max-height: none !important;
                     align-content: flex-start; }} }}
"""
SIDE = """
:host {{ flex: 0 0 {0}px !important; width: {0}px !important; height: 100vh !important;
         overflow: hidden auto; background: #fafafa; }}
{1} {{ :host {{ flex: 1 1 {0}px !important; height: auto !important; max-height: none !important;
                overflow: visible; }} }}
"""
MIDDLE = f"""
:host {{ flex: 1 1 0 !important; min-width: 0 !important; height: 100vh !important; }}
{NARROW} {{ :host {{ flex: 1 0 100% !important; order: -1;
                     height: max(92vh, 560px) !important; }} }}
"""
KEEP_ADDRESS = """
const study = new URLSearchParams(location.search).get("study");
const parts = [study && `study=${encodeURIComponent(study)}`, cb_obj.text].filter(Boolean);
history.replaceState(null, "", location.pathname + (parts.length ? "?" + parts.join("&") : ""));
"""
# The page reloads as soon as the server answers again, and its address restores the view.
SAY_LOST = """
const banner = document.body.appendChild(document.createElement("div"));
banner.className = "lost";
banner.style = "position: fixed; inset: 0 0 auto; z-index: 999; padding: 14px; background: #fff3cd;"
    + "border-bottom: 1px solid #997404; font: 14px Helvetica, Arial, sans-serif";
banner.textContent = "The explorer has stopped. To go on with this view, start it again with: ";
banner.appendChild(document.createElement("code")).textContent = command;
setInterval(() => fetch("/alive").then(() => location.reload(), () => {}), 1000);
"""


def arrange(left: Any, middle: Any, right: Any) -> Any:
    """Return the root of the page, from its three columns."""
    left.stylesheets, right.stylesheets = ([SIDE.format(width, NARROW)] for width in (250, 380))
    middle.stylesheets = [MIDDLE]
    return layouts.row(left, middle, right, sizing_mode="stretch_width", stylesheets=[ROOT])


def address_keeper() -> models.Div:
    """Return a hidden widget whose text the browser copies into the end of the page's address."""
    keeper = models.Div(visible=False, render_as_text=True, disable_math=True)
    keeper.js_on_change("text", models.CustomJS(code=KEEP_ADDRESS))
    return keeper


def say_when_lost(document: Document, command: str) -> None:
    """Have the page give the command that starts the server again, if it stops."""
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.js_on_event(
        events.ConnectionLost, models.CustomJS(args={"command": command}, code=SAY_LOST)
    )
