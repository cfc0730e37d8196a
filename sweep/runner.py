"""Running a study: from its file or name to its Dataset."""

import dataclasses
import os
import sys
import threading
from pathlib import Path
from typing import Any

import xarray as xr

from dvsweep.kernels.compiler import progress as compiler_progress

from .engine.build_job import make_job
from .engine.execution.cluster import connect
from .engine.execution.compute import Resources, compute
from .engine.execution.threads import thread_count
from .engine.jobs.job import Job
from .errors import InputError
from .formats.paths import local_path
from .formats.result_format import SUFFIXES
from .inputs.study import Study, find_study
from .inputs.study_record import study_digest
from .plots.spec import Finder, check_plots
from .problem_files import ProblemLoader
from .storage.existing_output import output_paths
from .storage.open_result import open_result
from .storage.write_run import write_result

QUIET_TICKS = 3

StudyLike = Study | str | os.PathLike[str]


def run(
    study: StudyLike,
    output: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    force: bool = False,
    *,
    progress: bool = False,
) -> xr.Dataset:
    """Run a Study, a study file or a bundled study, and return its Dataset.

    With `output`, a .nc or .zarr path, the result is written to disk as it is computed, and the
    Dataset reads it lazily. The same call resumes an unfinished run and reuses a finished one.
    `force` replaces whatever is at the output. `workers` is a number of threads, and `scheduler` is
    a Dask address, cluster or Client.
    """
    return Runner(workers, scheduler, progress).run(study, output, force)


def as_study(study: StudyLike, folder: Path = Path()) -> Study:
    """Return a Study from a Study, a path or the name of a bundled study."""
    if isinstance(study, Study):
        return study
    if not isinstance(study, str | os.PathLike):
        raise InputError(f"cannot run a {type(study).__name__}; pass a Study, a path or a name")
    return Study.load(find_study(study, folder))


@dataclasses.dataclass
class Runner:
    """Runs studies, and keeps the results that other studies use so that each is computed once."""

    workers: int | None = None
    scheduler: Any = None
    progress: bool = False
    results: dict[Path, xr.Dataset | None] = dataclasses.field(default_factory=dict)
    loader: ProblemLoader = dataclasses.field(default_factory=ProblemLoader)

    def job(self, study: Study) -> Job:
        """Check a study in full, including its plots, and return its job."""
        thread_count(self.workers)
        if isinstance(study.cases, dict) and "study" in study.cases:
            if "file" in study.cases:
                raise InputError("[cases] names both a file and a study; keep one")
            cases = study.cases | {"file": self.named(study.cases["study"], study.folder)}
            study = dataclasses.replace(study, cases=cases)
        job = make_job(self.loader.find_spec(study.problem, study.folder), study)
        if study.plots:
            check_plots(study.plots, job.outline(), self.finder(study.folder, outlines=True))
        return job

    def finder(self, folder: Path, outlines: bool = False) -> Finder:
        """Return a function that finds the study or stored result that a plot names.

        With `outlines`, a study is not run, and only the shape of its result is returned.
        """

        def find(name: str) -> xr.Dataset:
            if Path(name).suffix.lower() in SUFFIXES:
                return open_result(folder / local_path(name))
            if outlines:
                return self.job(dataclasses.replace(as_study(name, folder), plots=())).outline()
            return self.named(name, folder)

        return find

    def named(self, name: str, folder: Path = Path()) -> xr.Dataset:
        """Return the result of a study that another study names, running it if necessary."""
        path = find_study(name, folder).resolve()
        if path not in self.results:
            self.results[path] = None
            self.results[path] = self.run(Study.load(path))
        if (result := self.results[path]) is None:
            raise InputError(
                f"the study {name} takes its cases from itself, directly or through another "
                "study; remove that loop"
            )
        return result

    def run(self, study: StudyLike, output: Any = None, force: bool = False) -> xr.Dataset:
        """Run a study in memory, or to the file `output`, and return its Dataset."""
        study = as_study(study)
        paths = None if output is None else output_paths(output)
        job = self.job(study)
        with connect(self.scheduler) as client, ProgressBar(study, job, self.progress) as bar:
            resources = Resources(self.workers, client, bar.advance)
            if paths is None:
                return compute(job, resources)
            objective = job.objective
            settings = (
                job.outputs,
                objective.output,
                sorted(objective.over),
                job.dtype,
                study.compress,
            )
            asked = [
                objective.sense,
                objective.bounds,
                sorted(objective.refined),
            ] * objective.needs_format_2
            digest = study_digest((job.problem.digest, settings, *asked), job.resolved)
            write_result(job, paths, digest, resources, study.compress, force)
        return open_result(paths.result)


class ProgressBar:
    """A progress bar that appears when a chunk is done or a moment has passed, but not while
    anything is compiling.
    """

    def __init__(self, study: Study, job: Job, shown: bool) -> None:
        self.options = {"desc": study.name, "total": job.cells, "unit": "cell", "unit_scale": True}
        self.shown, self.lock, self.has_ended = shown, threading.Lock(), threading.Event()
        self.bar: Any = None

    def advance(self, cells: int) -> None:
        with self.lock:
            if self.bar is not None:
                self.bar.update(cells)
            elif cells:
                self.open(cells)

    def open(self, cells: int) -> None:
        if self.shown and self.bar is None and not self.has_ended.is_set():
            from tqdm import tqdm

            interval = 0.1 if sys.stderr.isatty() else 10  # keep logs short
            self.bar = tqdm(initial=cells, mininterval=interval, **self.options)

    def open_unless_compiling(self) -> None:
        """Show the bar once nothing has been compiled for a moment, though no chunk is done."""
        quiet = 0
        while quiet < QUIET_TICKS and not self.has_ended.wait(compiler_progress.TICK_SECONDS):
            quiet = 0 if compiler_progress.status_line.names else quiet + 1
        with self.lock:
            self.open(0)

    def __enter__(self) -> "ProgressBar":
        if self.shown:
            threading.Thread(target=self.open_unless_compiling, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self.has_ended.set()
            if self.bar is not None:
                self.bar.close()
