"""Large runs: growth, memory, disk, threads and processes. It needs 18 GB of free disk."""

import contextlib
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

import dvsweep
from benchmarks.optimizers import scattered
from benchmarks.timing import COMMAND, Ratio, Reading, duration, launch, python, race

MEMORY_LIMIT = 600e6
STUDY = """problem = "tangent_escape"
[inputs]
periapsis_altitude = 1000
vinf = {{ start = 1, stop = 9, count = {} }}
eccentricity = {{ start = 0, stop = 0.9, count = 1000 }}
right_ascension = {{ start = 0, stop = 360, count = 1000 }}
"""
PLAIN_WRITE = """
import os, dask, netCDF4, numba, numpy, xarray
with netCDF4.Dataset("plain.nc", "w") as file:
    dims = [file.createDimension(name, size) for name, size in zip("abc", (100, 1000, 1000))]
    for name, dtype in (("dv", "f8"), ("anomaly", "f8"), ("status", "u1")):
        variable = file.createVariable(name, dtype, dims, contiguous=True, fill_value=False)
        slab = numpy.ones((1000, 1000), dtype)
        for i in range(100):
            variable[i] = slab
os.fsync(os.open("plain.nc", os.O_RDWR))
"""


def watched(command, folder):
    """The time and the peak resident memory of a command."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    assert process.returncode == 0
    return time.perf_counter() - start, peak


def on_disk(folder):
    run, study = [*COMMAND, "run", "s.toml"], folder / "s.toml"

    def clear():
        for path in folder.glob("*.nc"):
            path.unlink()

    study.write_text(STUDY.format(100))
    ours, _, plain, _ = race(
        launch(run, cwd=folder), clear, launch(python(PLAIN_WRITE), cwd=folder), clear, rounds=3
    )
    yield Ratio(
        "`dvsweep run`, 1e8 cells", "imports, netCDF4 write, sync", ours, plain, at_most=1.4
    )
    reduce = '[reduce]\nminimize = "dv"\nover = ["right_ascension", "eccentricity"]\n'
    for millions, extra, what in (
        (20, "", "to netCDF"),
        (1000, "", "to netCDF"),
        (10_000, reduce, "reduced"),
    ):
        study.write_text(STUDY.format(millions) + extra)
        seconds, peak = watched(run, folder)
        clear()
        text = f"{duration(seconds)}, peak memory {peak / 1e6:.0f} MB"
        yield Reading(
            f"`dvsweep run`, {millions * 1e6:.0e} cells {what}",
            text,
            peak < MEMORY_LIMIT,
            on_page=True,
        )


def growth():
    for power in (3, 5, 7, 8):
        axes = {
            "eccentricity": np.linspace(0, 0.9, 10 ** (power // 2)),
            "vinf": np.linspace(1, 9, 10 ** (power - power // 2)),
        }
        runs = (
            lambda n=n, axes=axes: dvsweep.tangent_escape(
                periapsis_altitude=1000, **axes, workers=n
            )
            for n in (1, 2)
        )
        one, two = map(duration, race(*runs))
        yield Reading(
            f"`tangent_escape`, 1e{power} cells in memory", f"{one} on one thread, {two} on two"
        )


def in_parallel():
    from distributed import Client, LocalCluster

    table = scattered(30_000, 1)

    def solve(**where):
        return lambda: dvsweep.escape(body="canonical", periapsis_radius=1, cases=table, **where)

    two, one = race(solve(workers=2), solve(workers=1), rounds=2)
    yield Ratio(
        "`escape`, two threads", "one thread", two / len(table), one / len(table), 1.7, on_page=True
    )
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with contextlib.ExitStack() as stack:
        clusters = (stack.enter_context(LocalCluster(n_workers=n, **options)) for n in (2, 1))
        clients = [
            stack.enter_context(Client(cluster, set_as_default=False)) for cluster in clusters
        ]
        two, one = race(*(solve(scheduler=client) for client in clients), rounds=2)
    yield Ratio("`escape`, two worker processes", "one", two / len(table), one / len(table), 1.5)


def tables(folder):
    for count in (100_000, 1_000_000):
        values = np.random.default_rng(0).uniform(0, 9, (count, 2))
        rows = (f"t{n},{a:.6f},{b:.6f}\n" for n, (a, b) in enumerate(values))
        (folder / "t.csv").write_text("name,vinf,right_ascension\n" + "".join(rows))
        seconds, peak = watched(
            python("import dvsweep; dvsweep.tangent_escape(altitude=300, cases='t.csv')"), folder
        )
        yield Reading(
            f"a table of {count:,} rows, imports included",
            f"{duration(seconds)}, peak memory {peak / 1e6:.0f} MB",
            on_page=count == 1_000_000,
        )


def measure():
    yield from growth()
    yield from in_parallel()
    with tempfile.TemporaryDirectory() as folder:
        yield from on_disk(Path(folder))
        yield from tables(Path(folder))
