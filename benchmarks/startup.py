"""What a command costs before it solves anything."""

import os
import tempfile
import time

from benchmarks.timing import COMMAND, Ratio, Reading, duration, launch, python, race

MARS = "mission target=mars departure=2026-09-20 cruise_time=2.6e7 initial_altitude=200"
CASES = {
    "`hohmann`": "hohmann initial_altitude=300 final_altitude=35786",
    "`mission`": MARS,
    "`escape`": "escape altitude=300 vinf=3 declination=40",
    "`mission` with a search": f"{MARS} initial_inclination=5",
}


def with_cache(folder, *arguments):
    return launch([*COMMAND, *arguments], env=os.environ | {"DVSWEEP_CACHE_DIR": folder})


def timed(run):
    start = time.perf_counter()
    run()
    return duration(time.perf_counter() - start)


def measure():
    ours, theirs = race(launch([*COMMAND, "--help"]), launch(python("import xarray")))
    yield Ratio("`dvsweep --help`", "importing xarray", ours, theirs, at_most=0.5)
    for title, arguments in CASES.items():
        with tempfile.TemporaryDirectory() as cache:
            first = timed(solve := with_cache(cache, "solve", *arguments.split()))
            ours, theirs = race(solve, launch(python("import numba, xarray")), rounds=5)
        what = f"`dvsweep solve`, {title}"
        yield Ratio(what, "importing numba and xarray", ours, theirs, at_most=2.5)
        yield Reading(what, f"{first} with an empty cache, then {duration(ours)}", on_page=True)
    with tempfile.TemporaryDirectory() as cache:
        yield Reading("`dvsweep compile`", timed(with_cache(cache, "compile")), on_page=True)
