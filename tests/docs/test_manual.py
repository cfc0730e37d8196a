"""The manual's examples run as written, and its lists are complete."""

import doctest
import re
import runpy
import shlex
import warnings

import pytest
from support import ROOT, cli

import dvsweep
from dvsweep.inputs.study import bundled_studies
from dvsweep.kernels.status import NAMES
from dvsweep.plots.spec import KEYS
from dvsweep.runner import Runner

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def anchors_of(page):
    """As GitHub makes them from the headings."""
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(folder, page):
    if page.name in ("concepts.md", "missions.md", "recipes.md", "tutorial.md"):  # unsolved cells
        warnings.simplefilter("ignore", dvsweep.CellWarning)
    text = page.read_text("utf-8")
    for name, table in re.findall(r"```csv\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(f"# {name}\n{table}", "utf-8")
    for name, study in re.findall(r"```toml\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(study, "utf-8")
        Runner().job(dvsweep.Study.load(name))
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, shown in re.findall(r"\$ dvsweep (.*)\n([^$]*)", block):
            done = cli(*shlex.split(command))
            assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), done
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', text):
        assert (page.parent / target).exists(), target
    for target, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", text):
        assert anchor in anchors_of(page.parent / (target or page.name)), (target, anchor)


def test_the_reference_page_is_current():
    expected = runpy.run_path(str(ROOT / "docs" / "generate.py"))["reference_page"]()
    assert text_of("problems.md") == expected, "run python3 bootstrap.py generate"


def test_lists_are_complete():
    assert all(f"`{key}`" in text_of("plots.md") for key in KEYS)
    assert all(f"| {code} | `{name}` |" in text_of("results.md") for code, name in enumerate(NAMES))
    assert all(f"{name}`" in text_of("public.md") for name in dvsweep.__all__ if name[0] != "_")
    drawn = [name for name in bundled_studies() if dvsweep.Study.load(name).plots]
    assert all(f"{name}.toml" in text_of("gallery.md") for name in drawn)
