"""Sets dvsweep up in a virtual environment of its own, then runs it or checks it.

    python bootstrap.py run escape-map     any dvsweep command
    python bootstrap.py test [ARGS]        the tests; ARGS go to pytest
    python bootstrap.py lint               ruff, mypy and import-linter
    python bootstrap.py lowest             the main job, on the oldest libraries admitted
    python bootstrap.py orekit             Orekit flies exported plans; this downloads Java
    python bootstrap.py generate           the signatures and the reference page
    python bootstrap.py benchmark [ARGS]   the benchmarks, with the peers

It needs nothing but Python. DVSWEEP_VENV puts the environment somewhere other than .venv.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("DVSWEEP_VENV") or ROOT / ".venv").resolve()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
QUIET = ["--quiet", "--disable-pip-version-check"]
EXTRAS = {
    "test": "[test]",
    "lint": "[lint]",
    "benchmark": "[explore,peers]",
    "explore": "[explore]",
    "orekit": "[orekit]",
}


def fingerprint() -> str:
    """Changes when an install would: it links each file, and on Windows may copy it."""
    digest = hashlib.sha256(str(ROOT).encode() + (ROOT / "pyproject.toml").read_bytes())
    for folder in ("sweep", "kernels", "configs"):
        for path in sorted((ROOT / folder).rglob("*.*")):
            if "__pycache__" not in path.parts:
                digest.update(f"{path}{path.stat().st_mtime if os.name == 'nt' else ''}".encode())
    return digest.hexdigest()


def install(extra: str) -> None:
    stamp, wanted = VENV / f"installed{extra}", fingerprint()
    if stamp.exists() and stamp.read_text() == wanted and (ROOT / "build").exists():
        return
    print(f"setting up {VENV}", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(VENV, with_pip=True)
    # Only a strict editable install lets mypy and editors see the three folders as one package.
    options = [*QUIET, "--config-settings=editable_mode=strict"]
    run("python", "-m", "pip", "install", *options, "--editable", f".{extra}", folder=ROOT)
    stamp.write_text(wanted)


def run(program: "str | Path", *arguments: str, folder: "Path | None" = None) -> None:
    if status := subprocess.call([str(SCRIPTS / program), *arguments], cwd=folder):
        sys.exit(status)


def run_on_lowest_versions() -> None:
    """In an environment of its own, so that each >= in pyproject.toml is known to be true."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        venv.create(scratch / "venv", with_pip=True)
        scripts, source = scratch / "venv" / SCRIPTS.name, scratch / "source"
        # Building in the clone would leave a build folder, whose stale files get into later wheels.
        shutil.copytree(
            ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.nc", "*.zarr")
        )
        run(scripts / "python", "-m", "pip", "install", *QUIET, str(source), *pins)
        for output in ("map.nc", "map.zarr"):
            options = ["-o", output, "--set", "periapsis_altitude=1000000 m"]
            run(scripts / "dvsweep", "run", "escape-map", *options, folder=scratch)


def main(command: str = "--help", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("dvsweep needs Python 3.11 or later")
    if command == "lowest":
        return run_on_lowest_versions()
    install(EXTRAS.get(command, ""))
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the command to handle
    if command == "test":
        run("pytest", *(arguments or ("-n", "2", "--dist", "loadfile")), folder=ROOT)
    elif command == "lint":
        for check in ("ruff check", "ruff format --check", "mypy", "lint-imports"):
            run(*check.split(), folder=ROOT)
    elif command == "generate":
        run("python", "tools/signatures.py", folder=ROOT)
        run("python", "docs/generate.py", folder=ROOT)
    elif command == "orekit":
        run("python", "tools/check_orekit.py", folder=ROOT)
    elif command == "benchmark":
        run("python", "-m", "benchmarks", *arguments, folder=ROOT)
    else:
        run("dvsweep", command, *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
