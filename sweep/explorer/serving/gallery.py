"""The page that lists the bundled studies, with their pictures."""

from html import escape
from importlib import resources
from urllib.parse import quote

from tornado import web

from ...inputs.study import Study, bundled_studies

PICTURES = resources.files("dvsweep.configs") / "pictures"
PICTURE_ROUTE = r"/pictures/([\w-]+)\.png"
PAGE = """<!DOCTYPE html><html lang="en"><meta charset="utf-8">
<title>dvsweep: bundled studies</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<style>
body {{ font: 14px Helvetica, Arial, sans-serif; margin: 20px; color: #222; }}
main {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr)); gap: 16px; }}
a {{ border: 1px solid #ccc; border-radius: 6px; padding: 10px; color: inherit;
     text-decoration: none; }}
a:hover, a:focus {{ border-color: #0072b2; }}
b {{ color: #0072b2; display: block; margin: 6px 0 2px; }}
img {{ width: 100%; height: 190px; object-fit: contain; }}
</style>
<h1>Bundled studies</h1>
<p>Choose one to explore. To explore a study or a result of your own, run
<code>dvsweep explore FILE</code>.</p>
<main>{}</main></html>"""


def pictured_studies() -> list[str]:
    """Return the bundled studies that have a picture, which are all but the papers' figures."""
    return [name for name in bundled_studies() if (PICTURES / f"{name}.png").is_file()]


class GalleryHandler(web.RequestHandler):
    """Serves the list of studies."""

    def get(self) -> None:
        cards = (
            f'<a href="/?study={quote(name)}"><img src="/pictures/{quote(name)}.png" alt="">'
            f"<b>{escape(name)}</b>{escape(Study.load(bundled_studies()[name]).title)}</a>"
            for name in pictured_studies()
        )
        self.write(PAGE.format("\n".join(cards)))


class PictureHandler(web.RequestHandler):
    """Serves the picture of one study."""

    def get(self, name: str) -> None:
        if name not in pictured_studies():
            raise web.HTTPError(404)
        self.set_header("Content-Type", "image/png")
        self.write((PICTURES / f"{name}.png").read_bytes())
