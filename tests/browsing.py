"""The explorer in a headless browser, for its tests and its benchmark."""

import contextlib
import io
import re
import shutil
import subprocess
import sys

from PIL import Image
from playwright.sync_api import expect, sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
LAPTOP = {"width": 1366, "height": 768}
PATIENCE = 120_000  # milliseconds: a problem may have to compile


def find_browser():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextlib.contextmanager
def headless_browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_browser(), args=QUIET)


@contextlib.contextmanager
def served(source, **options):
    """The running command, with its `address`."""
    command = [sys.executable, "-m", "dvsweep", "explore", str(source), "--no-browser"]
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
        return self.wait_for("status", r"(result|\d s)\.$")

    @contextlib.contextmanager
    def changing(self):
        """What is done inside must lead to another picture."""
        before, error = self.part("saving").inner_html(), self.part("errors").inner_text()
        yield
        self.page.wait_for_timeout(100)
        while self.part("saving").inner_html() == before and before:
            assert self.part("errors").inner_text() in ("", error)
            self.page.wait_for_timeout(20)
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
        items = self.part("readout").locator(".item").all_inner_texts()
        return dict(item.split(" ", 1) for item in items)

    def click(self, x, y):
        self.page.mouse.click(*self.point(x, y))
        self.page.wait_for_timeout(400)  # a tap waits, in case it is half a double one
        return self.wait_for("details", "Inputs")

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

    def type(self, label, text):
        box = self.page.get_by_label(label)
        box.fill(text)
        box.press("Enter")

    def choose(self, name, value):
        self.page.locator(f".{name} select").select_option(value)

    def download(self, text, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=text).click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
