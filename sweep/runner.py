"""Running a study: from its file or name to its Dataset."""

import dataclasses
import os
import sys
from pathlib import Path
from typing import Any

import xarray as xr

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
from .problem_files import Loader
from .storage.existing_output import output_paths
from .storage.open_result import open_result
from .storage.write_run import write_result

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

    With `output`, a .nc or .zarr path, the result streams to disk and is returned unread. The same
    call resumes an unfinished run and reuses a finished one; `force` replaces what is there.
    `workers` is a number of threads, and `scheduler` a Dask address, cluster or Client.
    """
    return Runner(workers, scheduler, progress).run(study, output, force)


def as_study(study: StudyLike, folder: Path = Path()) -> Study:
    if isinstance(study, Study):
        return study
    if not isinstance(study, str | os.PathLike):
        raise InputError(f"cannot run a {type(study).__name__}; pass a Study, a path or a name")
    return Study.load(find_study(study, folder))


@dataclasses.dataclass
class Runner:
    """Runs studies, and remembers those that others draw on so that each is computed once."""

    workers: int | None = None
    scheduler: Any = None
    progress: bool = False
    results: dict[Path, xr.Dataset | None] = dataclasses.field(default_factory=dict)
    loader: Loader = dataclasses.field(default_factory=Loader)

    def job(self, study: Study) -> Job:
        """The study checked in full, its plots included."""
        thread_count(self.workers)
        if isinstance(study.cases, dict) and "study" in study.cases:
            if "file" in study.cases:
                raise InputError("[cases] names both a file and a study; keep one")
            cases = study.cases | {"file": self.named(study.cases["study"], study.folder)}
            study = dataclasses.replace(study, cases=cases)
        job = make_job(self.loader.model(study.problem, study.folder), study)
        if study.plots:
            check_plots(study.plots, job.outline(), self.finder(study.folder, outlines=True))
        return job

    def finder(self, folder: Path, outlines: bool = False) -> Finder:
        """Finds the studies and stored results that plots name; or only their shapes."""

        def find(name: str) -> xr.Dataset:
            if Path(name).suffix.lower() in SUFFIXES:
                return open_result(folder / local_path(name))
            if outlines:
                return self.job(dataclasses.replace(as_study(name, folder), plots=())).outline()
            return self.named(name, folder)

        return find

    def named(self, name: str, folder: Path = Path()) -> xr.Dataset:
        """The result of the study that another one names."""
        path = find_study(name, folder).resolve()
        if path not in self.results:
            self.results[path] = None
            self.results[path] = self.run(Study.load(path))
        if (result := self.results[path]) is None:
            raise InputError(f"the study {name} takes its cases from itself; break the circle")
        return result

    def run(self, study: StudyLike, output: Any = None, force: bool = False) -> xr.Dataset:
        study = as_study(study)
        paths = None if output is None else output_paths(output)
        job = self.job(study)
        with connect(self.scheduler) as client, ProgressBar(study, job, self.progress) as bar:
            resources = Resources(self.workers, client, bar.advance)
            if paths is None:
                return compute(job, resources)
            goal = job.goal
            settings = (job.outputs, goal.objective, sorted(goal.over), job.dtype, study.compress)
            asked = [goal.sense, goal.bounds, sorted(goal.refined)] * goal.is_new
            digest = study_digest((job.model.digest, settings, *asked), job.fields)
            write_result(job, paths, digest, resources, study.compress, force)
        return open_result(paths.result)


class ProgressBar:
    """Appears with the first progress, so that it follows any message about compiling."""

    def __init__(self, study: Study, job: Job, shown: bool) -> None:
        self.options = {"desc": study.name, "total": job.cells, "unit": "cell", "unit_scale": True}
        self.shown = shown
        self.bar: Any = None

    def advance(self, cells: int) -> None:
        if self.bar is not None:
            self.bar.update(cells)
        elif self.shown and cells:
            from tqdm import tqdm

            interval = 0.1 if sys.stderr.isatty() else 10  # keep logs short
            self.bar = tqdm(initial=cells, mininterval=interval, **self.options)

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()
