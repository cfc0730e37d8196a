"""The page's loop is the real one, and its steps for a new problem work."""

import json
import math
import re

import pytest
from support import MU, ROOT

import dvsweep
from dvsweep.engine.build_job import make_job
from dvsweep.engine.loops.source import LoopSource
from dvsweep.problems import find_problem_spec

PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")


def test_the_loop_shown_is_the_one_generated():
    model = find_problem_spec("tangent_escape")
    _, call = make_job(model, dvsweep.Study(model, {"altitude": 300, "vinf": 3})).task(0).prepare()
    source = LoopSource(model, call, call.fast, ["dv"]).source
    (shown,) = re.findall(r"```python\n(def loop.*?)```", PAGE, re.DOTALL)
    pieces = re.sub(r"\s", "", re.sub(r"#.*", "", shown)).split("...")
    assert re.fullmatch(".*".join(map(re.escape, pieces)), re.sub(r"\s", "", source))


def test_the_new_problem_runs(run_copy, tmp_path):
    files = re.findall(r"```python\n# (\S+)\n(.*?)```", PAGE, re.DOTALL)
    for name, text in files:
        installed = name.replace("kernels/", "dvsweep/kernels/").replace("sweep/p", "dvsweep/p")
        (tmp_path / installed).write_text(text, "utf-8")
    script = """
import dvsweep
orbit = dict(periapsis_radius=7000, apoapsis_radius=42000)
burn = dvsweep.circularize.plan(**orbit).delta_v.values[0]
print([float(dvsweep.circularize(**orbit).dv), *burn.tolist()])"""
    expected = math.sqrt(MU / 42000) - math.sqrt(MU * (2 / 42000 - 2 / 49000))
    assert json.loads(run_copy(script).stdout) == pytest.approx([expected, 0, -expected, 0])


def test_every_path_that_the_manual_names_exists():
    for page in (ROOT / "docs").glob("*.md"):
        for path in re.findall(r"`((?:sweep|kernels|tools)/[\w/.]*)`", page.read_text("utf-8")):
            assert (ROOT / path).exists(), (page.name, path)
