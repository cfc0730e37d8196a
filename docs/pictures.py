"""Redraws the manual's pictures, or those named: python -m docs.pictures [NAME...]"""

import contextlib
import doctest
import io
import re
import sys
import tempfile
from pathlib import Path

from PIL import Image

import dvsweep

DOCS = Path(__file__).resolve().parent


def of_study(name):
    study, picture = dvsweep.Study.load(name), io.BytesIO()
    dvsweep.plot(dvsweep.run(study), **study.plots[0]).savefig(picture, dpi=90)
    return picture.getvalue()


def of_readme(name):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        doctest.testfile(str(DOCS.parent / "README.md"), module_relative=False, encoding="utf-8")
        return Path(f"{name}.png").read_bytes()


def of_explorer(_):
    """It needs Chromium, and the `test` extra."""
    from tests.browsing import Tab, headless_browser, served

    with headless_browser() as browser, served("mars-mission") as server:
        (tab := Tab(browser, server.address)).settle()
        with tab.changing():
            tab.drag((0.25, 0.3), (0.7, 0.75))
        tab.hover(0.45, 0.4)
        tab.click(0.45, 0.4)
        tab.wait_for("exports", "oem")
        tab.page.wait_for_function("image => image.naturalWidth", arg=tab.trajectory())
        return tab.page.screenshot()


def main(names):
    gallery = re.findall(r"images/([\w-]+)\.png", (DOCS / "gallery.md").read_text("utf-8"))
    makers = {"mars": of_readme, "explorer": of_explorer} | dict.fromkeys(gallery, of_study)
    for name in names or makers:
        picture = Image.open(io.BytesIO(makers[name](name))).convert("RGB")
        small = picture.quantize(256, kmeans=1, dither=Image.Dither.NONE)  # for the clone's sake
        small.save(DOCS / f"images/{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
