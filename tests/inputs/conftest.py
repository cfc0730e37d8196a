import warnings

import pytest

import dvsweep


@pytest.fixture
def table(folder):
    """Solves a table whose lines are parted by " / ". Its warnings are in the result's `said`."""

    def solve(text, problem=dvsweep.tangent_escape, options=None, **inputs):
        cases = text
        if isinstance(text, str):
            cases = folder / "t.csv"
            cases.write_text(text.replace(" / ", "\n") + "\n", "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = problem(cases={"file": cases, **(options or {})}, **inputs)
        return result.assign_attrs(said="\n".join(str(each.message) for each in caught))

    return solve
