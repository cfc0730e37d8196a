"""What a problem takes besides its inputs."""

from typing import Any, NamedTuple


class Option(NamedTuple):
    default: Any
    annotation: str  # for the shipped signatures; {outputs} stands for the problem's outputs
    meaning: str  # for the reference page


OPTIONS = {
    "cases": Option(None, "_Cases", "a [table of cases](studies.md#tables-of-cases)"),
    "outputs": Option(None, "_Outputs[{outputs}]", 'a list of names, or `"all"`'),
    "minimize": Option(
        None, "{outputs} | None", "the output that a [reduction](large-runs.md#reductions) goes by"
    ),
    "over": Option((), "str | Collection[Hashable]", "the axes that it reduces"),
    "workers": Option(None, "SupportsIndex | None", "threads; by default every usable core"),
    "lazy": Option(False, "bool", "a Dask-backed Dataset, with nothing computed yet"),
    "scheduler": Option(None, "object", "a [cluster](large-runs.md#clusters) to run on"),
}
