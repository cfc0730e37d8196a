"""The options that every problem takes besides its inputs."""

from typing import Any, NamedTuple


class Option(NamedTuple):
    """One option, with what the signatures and the reference page say about it."""

    default: Any
    annotation: str  # for the shipped signatures; {outputs} stands for the problem's outputs
    meaning: str  # for the reference page


OPTIONS = {
    "cases": Option(None, "_Cases", "a [table of cases](studies.md#tables-of-cases)"),
    "outputs": Option(None, "_Outputs[{outputs}]", 'a list of names, or `"all"`'),
    "minimize": Option(
        None,
        "{outputs} | None",
        "the output whose least value a [reduction](questions.md#reductions) keeps",
    ),
    "maximize": Option(
        None, "{outputs} | None", "the output whose greatest value a reduction keeps"
    ),
    "over": Option((), "str | Collection[Hashable]", "the axes that a reduction removes"),
    "refine": Option(
        False, "bool", "moves the best cell to [the optimum near it](questions.md#refining)"
    ),
    "subject_to": Option(
        None, "Mapping[str, Mapping[str, Any]] | None", "[bounds](questions.md#bounds) on outputs"
    ),
    "reuse": Option(
        None,
        "str | os.PathLike[str] | xr.Dataset | None",
        "an [earlier result](questions.md#reusing-cells), whose cells are not computed again",
    ),
    "workers": Option(
        None, "SupportsIndex | None", "the number of threads; by default, every usable core"
    ),
    "lazy": Option(False, "bool", "returns a Dask-backed Dataset, with nothing computed yet"),
    "scheduler": Option(None, "object", "a [cluster](large-runs.md#clusters) to run on"),
}
# These came after release 1.0.0, so a user's problem may have inputs of their names, which win.
LATER_OPTIONS = ("maximize", "refine", "subject_to", "reuse")
