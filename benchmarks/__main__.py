"""Runs the benchmarks, and with --write puts the main figures in docs/benchmarks.md."""

import argparse
import importlib.util
import os
import platform
import re
import sys
import warnings
from importlib import metadata
from pathlib import Path

from benchmarks.timing import Ratio, Reading

GROUPS = (
    "floors",
    "kernels",
    "peers",
    "optimizers",
    "optima",
    "transfers",
    "missions",
    "drifts",
    "spacecraft",
    "tours",
    "lunar",
    "gravity",
    "rendezvous",
    "questions",
    "explorer",
    "scale",
    "startup",
)
PACKAGES = (
    "numba",
    "numpy",
    "xarray",
    "dask",
    "netCDF4",
    "scipy",
    "pykep",
    "pygmo",
    "boinor",
    "lamberthub",
    "lambert-rs",
    "xyzpy",
)
HEADERS = {
    Ratio: ["dvsweep", "Time", "Against", "Time", "Ratio", "Goal"],
    Reading: ["Measured", "Result"],
}
PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
MARK = "<!-- Everything below is written by the benchmark command. -->"


def load_pykep():
    """pykep 3.0.1 lacks four files that it needs, and aborts at exit if Numba was loaded first."""
    folder = Path(importlib.util.find_spec("pykep").origin).parent / "trajopt/gym/tops"
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("cr3bp", "twobody", "ss", "mee"):
        if not (path := folder / f"_tops_{name}.json").exists():
            path.write_text("{}")
    importlib.import_module("pykep")


def machine():
    import llvmlite.binding

    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = (
        f"{model[1] if model else platform.processor()} ({llvmlite.binding.get_host_cpu_name()})"
    )
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in PACKAGES)
    system = f"{os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {system};\n{versions}."


def line(cells):
    return f"| {' | '.join(cells)} |"


def identity(text):
    """What a line of a table is about, without its figures."""
    cells = text.split(" | ")
    return cells[0], cells[2] if len(cells) > 2 else None


def write_page(rows, whole):
    """Write the tables afresh, or update just these rows. A missed goal is always shown."""
    head, _, tables = PAGE.read_text("utf-8").partition(MARK)
    parts = [head + MARK, machine()]
    for (kind, header), old in zip(HEADERS.items(), tables.strip().split("\n\n")[1:], strict=True):
        body = {} if whole else {identity(text): text for text in old.split("\n")[2:]}
        for row in (row for row in rows if isinstance(row, kind)):
            text = line(row.cells())
            body[identity(text)] = text if row.on_page or not row.holds else ""
        shown = filter(None, body.values())
        parts.append("\n".join([line(header), line(["---"] * len(header)), *shown]))
    PAGE.write_text("\n\n".join(parts) + "\n", "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"some of {', '.join(GROUPS)}")
    parser.add_argument("--write", action="store_true", help="put the main results in the page")
    arguments = parser.parse_args()
    warnings.filterwarnings(
        "ignore", ".* below_surface$"
    )  # large windows have arcs through the Sun
    if set(arguments.groups) - set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    if {"peers", "tours"} & set(arguments.groups or GROUPS):
        load_pykep()
    rows = []
    for group in arguments.groups or GROUPS:
        for row in importlib.import_module(f"benchmarks.{group}").measure():
            print(line(row.cells()), flush=True)
            rows.append(row)
    if arguments.write:
        write_page(rows, whole=not arguments.groups)
    sys.exit(not all(row.holds for row in rows))


if __name__ == "__main__":
    main()
