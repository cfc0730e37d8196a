"""What bounds, a maximum, refining and a Pareto front cost."""

import tempfile
from pathlib import Path

import numpy as np

import dvsweep
from benchmarks.scale import STUDY, watched
from benchmarks.timing import COMMAND, Ratio, Reading, duration, race
from dvsweep.storage.summary import slabs

BOUNDS = {"c3": {"max": 15}, "declination": {"min": -28.5, "max": 28.5}}
OVER = ["departure", "cruise_time"]
BOUNDED = """problem = "launch_window"
[inputs]
target = "mars"
departure = {{ start = 2026-01-01, stop = 2028-01-01, count = {} }}
cruise_time = {{ start = "100 days", stop = "500 days", count = 2000 }}
[subject_to]
c3 = {{ max = 15 }}
[reduce]
maximize = "arrival_vinf"
over = ["departure", "cruise_time"]
"""


def window(hours, **options):
    step = f"{hours} hours"
    return dvsweep.launch_window(
        target="mars",
        departure={"start": "2026-09-01", "stop": "2027-01-29", "step": step},
        cruise_time={"start": "150 days", "stop": "400 days", "step": step},
        over=OVER,
        workers=1,
        **options,
    )


def reductions():
    plain, bounded, greatest = race(
        lambda: window(2, minimize="c3"),
        lambda: window(2, minimize="c3", subject_to=BOUNDS),
        lambda: window(2, maximize="c3"),
    )
    for what, seconds in (("with three bounds", bounded), ("maximised", greatest)):
        yield Ratio(
            f"`launch_window`, {what}, whole call",
            "minimised, no bounds",
            seconds,
            plain,
            at_most=1.15,
        )
    runs = lambda: window(240, minimize="c3", refine=True), lambda: window(1, minimize="c3")
    assert runs[0]().c3 <= runs[1]().c3 + 1e-4
    yield Ratio(
        "`launch_window`, every 10 days, refined, whole call",
        "every hour",
        *race(*runs, rounds=2),
        on_page=True,
    )


def memory(folder):
    for count in (20_000, 200_000):
        (folder / "s.toml").write_text(BOUNDED.format(count))
        seconds, peak = watched([*COMMAND, "run", "s.toml", "--force"], folder)
        text = f"{duration(seconds)}, peak memory {peak / 1e6:.0f} MB"
        yield Reading(f"`dvsweep run`, {2000 * count:.0e} cells, bounded and maximised", text)


def fronts(folder):
    (folder / "f.toml").write_text(STUDY.format(100))
    names, path = ["dv", "burn_anomaly"], folder / "f.nc"
    watched([*COMMAND, "run", "f.toml"], folder)

    def read():
        with dvsweep.open_result(path) as result:
            return [np.size(s.compute().dv) for _, s in slabs(result[[*names, "status"]], 2**20)]

    seconds = race(lambda: dvsweep.pareto(path, names[0], names[1]), read, rounds=2)
    yield Ratio("`pareto`, 1e8 stored cells", "reading them", *seconds, at_most=6)
    command = [*COMMAND, "pareto", "f.nc", "--minimize", names[0], "--maximize", names[1]]
    peak = watched(command, folder)[1]
    yield Reading(
        "`dvsweep pareto`, 1e8 stored cells", f"peak memory {peak / 1e6:.0f} MB", peak < 5e8
    )


def measure():
    yield from reductions()
    with tempfile.TemporaryDirectory() as name:
        yield from memory(Path(name))
        yield from fronts(Path(name))
