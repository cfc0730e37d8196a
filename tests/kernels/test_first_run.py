"""An empty cache: progress, Ctrl-C, sharing the work, and compiling ahead of time."""

import collections
import contextlib
import os
import pty
import re
import signal
import subprocess
import sys

import psutil
import pytest
from support import COMMAND, cli

from dvsweep.problems import problem_names

ESCAPE = ["escape", "periapsis_altitude=300", "eccentricity=0.5", "vinf=3", "declination=40"]
STATUS = re.compile(r"\rcompiling for (\d+) s: (\S+)")
# Every Python process that finds this file logs each entry that it puts in the cache.
LOG_WRITES = """
import os, sys

def log(event, arguments):
    if event == "os.rename" and "-numba" in str(arguments[1]):
        with open(os.environ["WRITE_LOG"], "a") as file:
            print(os.getpid(), os.path.basename(arguments[1]), file=file)

sys.addaudithook(log)
"""
# Python forgets that Ctrl-C ended it, and exits with 1, if another thread calls `eval` afterwards.
# The compiler may, so this program sets its own exit code.
INTERRUPTED_CALL = f"""
import sys, dvsweep

try:
    dvsweep.escape({", ".join(ESCAPE[1:])})
except KeyboardInterrupt:
    print("interrupted", file=sys.stderr)
    sys.exit(130)
"""
ON_A_CLUSTER = """
import distributed, numpy, dvsweep

options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
    client.wait_for_workers(2)
    ds = dvsweep.multi_tangent_escape(
        periapsis_altitude=300, eccentricity=0.5, vinf=3, right_ascension=numpy.arange(0, 360, 9)
    )
    print(*client.run(lambda dask_worker: dask_worker.state.executed_count).values())
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache, for the processes that the test starts."""
    monkeypatch.setenv("DVSWEEP_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def writes(cache, tmp_path, monkeypatch):
    """Call it for the process number and the name of each entry that has been written."""
    (tmp_path / "sitecustomize.py").write_text(LOG_WRITES)
    (log := tmp_path / "writes").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("WRITE_LOG", str(log))
    return lambda: [line.split(maxsplit=1) for line in log.read_text().splitlines()]


def in_terminal(command):
    """Start a command whose standard error is a terminal, and return it and what it prints."""
    ours, theirs = pty.openpty()
    process = psutil.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(theirs)

    def screens():
        text = ""
        with os.fdopen(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while more := terminal.read(4096):
                yield (text := text + more.decode())

    return process, screens()


def test_a_terminal_shows_what_is_compiled_and_then_erases_it(cache):
    process, screens = in_terminal([*COMMAND, "solve", "multi_tangent_escape", *ESCAPE[1:4]])
    *_, text = screens
    seconds, names = zip(*STATUS.findall(text), strict=True)
    assert process.communicate()[0].startswith(b"dv ")
    assert list(seconds) == sorted(seconds, key=int) and int(seconds[-1]) > 0
    assert len(set(names)) > 1
    assert re.search(r"\r +\r$", text)


def test_a_log_file_gets_one_line_and_no_progress(cache):
    command = [*COMMAND, "solve", "lambert", "r1_x=7000", "r2_y=8000", "flight_time=2000"]
    errors = subprocess.run(command, capture_output=True, check=True).stderr
    assert errors == b"dvsweep: compiling lambert; later runs will reuse the code\n"


@pytest.mark.parametrize(
    "command",
    [
        [*COMMAND, "solve", *ESCAPE],
        [*COMMAND, "compile", "escape", "mission"],
        [sys.executable, "-c", INTERRUPTED_CALL],
    ],
    ids=["solve", "compile", "python"],
)
def test_ctrl_c_abandons_the_compilation_and_leaves_no_process(cache, command):
    process, screens = in_terminal(command)
    next(text for text in screens if "compiling for 1 s" in text)
    helpers = process.children()
    process.send_signal(signal.SIGINT)
    *_, text = screens
    assert process.wait() == 130
    assert "interrupt" in text.lower()
    assert not [path for path in cache.glob("*/*escape_cell*") if path.suffix != ".lock"]
    _, alive = psutil.wait_procs(helpers, timeout=10)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive)


def test_workers_that_share_a_cache_compile_each_routine_once(writes, chunk_cells):
    chunk_cells(4)
    done = subprocess.run([sys.executable, "-c", ON_A_CLUSTER], capture_output=True, check=True)
    assert min(map(int, done.stdout.split())) > 0
    counts = collections.Counter(name for _, name in writes())
    assert len(counts) > 20 and set(counts.values()) == {1}


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_a_second_process_shares_the_compilation_of_a_search(writes):
    assert cli("solve", *ESCAPE, "impulses=2").returncode == 0
    processes, names = zip(*writes(), strict=True)
    assert len(set(processes)) == 2 and len(set(names)) == len(names)


def test_after_compile_no_run_or_plan_compiles(writes, folder):
    done = cli("compile", "tangent_escape", "hohmann")
    assert re.match(r"tangent_escape: ready.*\nhohmann: ready.*\ncache: ", done.stdout)
    before = writes()
    script = """import dvsweep
for outputs in (None, "dv", "all"):
    for method in ("secant", "sine_cosine"):
        dvsweep.tangent_escape(altitude=300, vinf=[1, 2], method=method, outputs=outputs)
    dvsweep.tangent_escape(altitude=300, vinf=[1, 2], outputs=outputs)
    for turn in (0, [10, 20]):
        dvsweep.hohmann(initial_radius=7e3, final_radius=9e3, plane_change=turn, outputs=outputs)
dvsweep.tangent_escape.plan(altitude=300, vinf=1)
dvsweep.hohmann.plan(initial_radius=7e3, final_radius=9e3, plane_change=5)"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert before and writes() == before


def test_compile_alone_takes_every_problem():
    lines = cli("compile", check=True).stdout.splitlines()
    assert [line.partition(": ready")[0] for line in lines[:-1]] == list(problem_names())


def test_compile_refuses_an_unknown_problem_and_a_cache_that_it_cannot_write(cache):
    done = cli("compile", "hohman")
    assert (done.returncode, "hohmann" in done.stderr) == (2, True)
    cache.touch()
    done = cli("compile", "hohmann")
    assert (done.returncode, "set DVSWEEP_CACHE_DIR" in done.stderr) == (1, True)


def test_ctrl_c_during_a_finalizer_still_ends_a_command():
    script = """if True:
        import signal, time
        from dvsweep.cli import commands, main
        class Interrupted:
            def __del__(self):
                signal.raise_signal(signal.SIGINT)
        @commands.command()
        def work():
            signal.signal(signal.SIGINT, signal.default_int_handler)
            Interrupted()
            for _ in range(100):
                time.sleep(0.1)
        main()
    """
    done = subprocess.run([sys.executable, "-c", script, "work"], capture_output=True, text=True)
    assert done.returncode == 130 and done.stderr.strip().startswith("interrupted")
