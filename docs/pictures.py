"""Redraws the manual's pictures, or those named: python -m docs.pictures [NAME...]"""

import contextlib
import doctest
import functools
import io
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import dvsweep

DOCS = Path(__file__).resolve().parent
# The page whose examples save each of these pictures.
EXAMPLES = {
    "mars": DOCS.parent / "README.md",
    "transfer": DOCS / "tutorial.md",
    "porkchop": DOCS / "tutorial.md",
    "map": DOCS / "escapes.md",
    "departure": DOCS / "tutorial.md",
    "front": DOCS / "recipes.md",
    "period": DOCS / "recipes.md",
    "juno": DOCS / "tours.md",
    "rideshare": DOCS / "moon.md",
    "drift": DOCS / "satellites.md",
    "corrected": DOCS / "gravity.md",
}


def of_study(name):
    study, picture = dvsweep.Study.load(name), io.BytesIO()
    dvsweep.plot(dvsweep.run(study), **study.plots[0]).savefig(picture, dpi=90)
    return picture.getvalue()


@functools.cache
def drawn_by(page):
    """Every picture that a page's examples save, by name."""
    text = page.read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, table in re.findall(r"```csv\n# (\S+)\n(.*?)```", text, re.DOTALL):
            Path(name).write_text(table, "utf-8")
        for name, study in re.findall(r"```toml\n# (\S+)\n(.*?)```", text, re.DOTALL):
            Path(name).write_text(study, "utf-8")
        for command in re.findall(r"^\$ (dvsweep .*)", text, re.MULTILINE):
            subprocess.run([sys.executable, "-m", *shlex.split(command)], check=True)
        doctest.testfile(str(page), module_relative=False, encoding="utf-8")
        return {path.stem: path.read_bytes() for path in Path().glob("*.png")}


def of_example(name):
    return drawn_by(EXAMPLES[name])[name]


def of_explorer(_):
    """It needs Chromium, and the `test` extra."""
    from tests.browsing import Tab, headless_browser, served

    with headless_browser() as browser, served("mars-mission") as server:
        (tab := Tab(browser, server.address)).settle()
        with tab.changing():
            tab.choose("overlay", "c3")
        tab.hover(0.45, 0.4)
        tab.wait_for("exports", "oem")
        tab.page.wait_for_function("image => image.naturalWidth", arg=tab.trajectory())
        return tab.page.screenshot()


def save_thumbnail(name):
    """The explorer's list of studies has a small copy of each of the gallery's pictures."""
    picture = Image.open(DOCS / f"images/{name}.png").convert("RGB")
    picture.thumbnail((420, 260), Image.Resampling.LANCZOS)
    small = picture.quantize(96, dither=Image.Dither.NONE)
    small.save(DOCS.parent / f"configs/pictures/{name}.png", optimize=True)


def main(names):
    gallery = re.findall(r"images/([\w-]+)\.png", (DOCS / "gallery.md").read_text("utf-8"))
    makers = dict.fromkeys(EXAMPLES, of_example) | dict.fromkeys(gallery, of_study)
    makers["explorer"] = of_explorer
    for name in names or makers:
        picture = Image.open(io.BytesIO(makers[name](name))).convert("RGB")
        small = picture.quantize(256, kmeans=1, dither=Image.Dither.NONE)  # for the clone's sake
        small.save(DOCS / f"images/{name}.png", optimize=True)
        if name in gallery:
            save_thumbnail(name)


if __name__ == "__main__":
    main(sys.argv[1:])
