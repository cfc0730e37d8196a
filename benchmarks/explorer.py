"""`dvsweep explore` in headless Chromium: the wait for a zoom, and a large result's memory."""

import re
import statistics
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.scale import STUDY
from benchmarks.timing import COMMAND, Reading, duration, launch
from tests.browsing import Tab, find_browser, headless_browser, served

ZOOMS, LONGEST_WAIT, MEMORY_LIMIT = 11, 0.3, 1e9
# From the button's release until the frame that holds the new picture has been painted.
STOPWATCH = """() => {
    const sources = [...Bokeh.documents[0].all_models].filter(each => each.data?.image);
    let released;
    addEventListener("pointerup", () => released = performance.now(), {once: true, capture: true});
    window.waited = new Promise(tell => sources[0].properties.data.change.connect(() =>
        requestAnimationFrame(() => requestAnimationFrame(() => tell(performance.now() - released)))
    ));
}"""


def timed_zoom(tab):
    """The whole wait, and the part of it that is solving."""
    tab.page.evaluate(STOPWATCH)
    tab.drag((0.2, 0.2), (0.7, 0.7))
    waited = tab.page.evaluate("window.waited") / 1e3
    tab.page.wait_for_timeout(500)
    return waited, float(re.search(r"in (\S+) s", tab.settle())[1])


def zooming(browser):
    with served("escape-map") as server:
        (tab := Tab(browser, server.address)).settle()
        times = [timed_zoom(tab) for _ in range(ZOOMS)]
        waited, solving = map(statistics.median, zip(*times, strict=True))
        return Reading(
            "`dvsweep explore escape-map`, the median zoom",
            f"{duration(waited)}: {duration(solving)} to solve {tab.settle().split(',')[0]}, "
            f"and {duration(waited - solving)} to colour, send and draw them",
            waited <= LONGEST_WAIT,
            on_page=True,
        )


def opening(browser, folder, name):
    """Each pair of axes is shown, since the cells of one lie far apart in the file."""
    (folder / "s.toml").write_text(STUDY.format(100))
    launch([*COMMAND, "run", "s.toml", "-o", name], cwd=folder)()
    with served(folder / name) as server:
        (tab := Tab(browser, server.address)).settle()
        for picker in ("across", "up"):
            with tab.changing():
                tab.choose(picker, "vinf")
        with tab.changing():
            tab.drag((0.2, 0.2), (0.7, 0.7))
        tab.click(0.5, 0.5)
        peak = peak_memory(server.pid)
    what = f"`dvsweep explore`, 1e8 cells in {'Zarr' if name.endswith('zarr') else 'netCDF'}"
    return Reading(what, f"peak memory {peak / 1e6:.0f} MB", peak < MEMORY_LIMIT)


def peak_memory(pid):
    """Only Linux keeps it; elsewhere this is the memory now."""
    if (status := Path(f"/proc/{pid}/status")).exists():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return psutil.Process(pid).memory_info().rss


def measure():
    if not find_browser():
        print("the explorer is not measured: Chromium is not on the PATH", file=sys.stderr)
        return
    with headless_browser() as browser:
        yield zooming(browser)
        for name in ("s.nc", "s.zarr"):
            with tempfile.TemporaryDirectory() as folder:
                yield opening(browser, Path(folder), name)
