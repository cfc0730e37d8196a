"""The explorer in a headless browser, for its tests and its benchmark."""

import contextlib
import io
import re
import shutil
import subprocess
import sys
import time

from PIL import Image
from playwright.sync_api import expect, sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
LAPTOP = {"width": 1366, "height": 768}
PATIENCE = 120_000  # milliseconds: a problem may have to compile
COLUMNS = """name => {
    const plain = each => each?.length >= 0 && each.map ? Array.from(each, plain) : each;
    const columns = Object.entries(Bokeh.documents[0].get_model_by_name(name).data);
    return Object.fromEntries(columns.map(([key, column]) => [key, plain(column)]));
}"""
VIEW = "[...Bokeh.index.all_views()].find(each => each.model.css_classes?.includes(name))"
SPANS = f"name => ['x_range', 'y_range'].map(k => {VIEW}.model[k]).map(r => [r.start, r.end])"
IS_LAID_OUT = f"""async name => {{
    await new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)));
    const chart = {VIEW};
    return Boolean(chart?.has_finished() && chart.frame.bbox.width > 100);
}}"""


def find_browser():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextlib.contextmanager
def headless_browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_browser(), args=QUIET)


@contextlib.contextmanager
def served(*arguments, **options):
    """The running command, with its `address`."""
    command = [sys.executable, "-m", "dvsweep", "explore", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            server.address = re.search(r"http://\S+", server.stdout.readline())[0]
            yield server
        finally:
            server.kill()


class Tab:
    """Places on the chart are shares of its width and height, from its top left corner."""

    def __init__(self, browser, address):
        self.page, self.faults = browser.new_page(viewport=LAPTOP), []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("request", lambda r: self.note_request(r.url, address))
        self.page.goto(address)

    def note_request(self, url, address):
        if not url.startswith((address, "data:", "blob:")):
            self.faults.append(f"it asked for {url}")

    def part(self, name):
        return self.page.locator(f".{name} .bk-clearfix")

    def wait_for(self, name, pattern):
        expect(self.part(name)).to_contain_text(re.compile(pattern))
        return self.part(name).inner_text()

    def settle(self):
        """Until the last picture of this view is drawn."""
        status = self.wait_for("status", r"(result|\d s)\.$")
        deadline = time.monotonic() + PATIENCE / 1e3
        while not self.page.evaluate(IS_LAID_OUT, "chart"):  # until then, it ignores the pointer
            assert time.monotonic() < deadline
        return status

    @contextlib.contextmanager
    def changing(self):
        """What is done inside must lead to another picture."""
        before = self.page.url
        yield
        expect(self.page).not_to_have_url(before)
        self.settle()

    def point(self, x, y):
        box = self.page.locator(".chart").bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    def hover(self, x, y):
        """What is read out there, by name."""
        for nudge in (0.1, 0):
            before = self.part("readout").inner_text()
            self.page.mouse.move(*self.point(x + nudge, y))
            for _ in range(20):
                self.page.wait_for_timeout(50)
                if self.part("readout").inner_text() != before:
                    break
        return self.values("readout")

    def values(self, name):
        """The values in a part of the page, by name, as text with every digit."""
        pairs = "all => all.map(each => [each.dataset.name, each.dataset.exact])"
        return dict(self.part(name).locator("[data-name]").evaluate_all(pairs))

    def data(self, name):
        """The columns that the browser holds for a named set of points or lines."""
        return self.page.evaluate(COLUMNS, name)

    def spans(self):
        return self.page.evaluate(SPANS, "chart")

    def click(self, x, y):
        self.page.mouse.click(*self.point(x, y))
        self.page.wait_for_timeout(400)  # a tap waits, in case it is half a double one
        return self.wait_for("inputs", "Inputs") + self.part("details").inner_text()

    def color(self, x, y):
        picture = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        return picture.getpixel(tuple(map(round, self.point(x, y))))

    def scroll(self, x, y, notches):
        self.page.mouse.move(*self.point(x, y))
        for _ in range(abs(notches)):
            self.page.mouse.wheel(0, 600 if notches > 0 else -600)
            self.page.wait_for_timeout(30)
        self.page.wait_for_timeout(700)

    def trajectory(self):
        return self.part("trajectory").locator("img").element_handle()

    def drag(self, start, end):
        self.page.mouse.move(*self.point(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(*end), steps=3)
        self.page.mouse.up()

    def box(self, name):
        return self.page.locator(f".{name} input")

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")

    def choose(self, name, value):
        labels = dict(self.page.evaluate(f"name => {VIEW}.model.options", name))
        self.page.locator(f".{name} select").select_option(label=labels[value])

    def download(self, text, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=text).click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
