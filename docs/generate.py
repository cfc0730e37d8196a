"""Writes problems.md from the problems' declarations."""

from pathlib import Path

from dvsweep.astro.bodies import BODY
from dvsweep.astro.maneuvers.asymptote import ASYMPTOTE
from dvsweep.astro.maneuvers.limits import LIMITS
from dvsweep.astro.maneuvers.orbits import AFFIXES, PARKING_ORBIT, TWO_ORBITS
from dvsweep.astro.missions.legs import LEG_INPUTS, SMALL_BODIES
from dvsweep.astro.vehicles.masses import MASS_INPUTS
from dvsweep.engine.help_text import input_row, output_row
from dvsweep.engine.options import OPTIONS
from dvsweep.problems import find_problem_spec, problem_names

DOCS = Path(__file__).parent
MOST_NAMES = 12
GROUPS = {
    "Body": BODY,
    "Parking orbit": PARKING_ORBIT,
    "Two orbits": TWO_ORBITS,
    "Target": ASYMPTOTE,
    "Limits": LIMITS,
    "Cruise": LEG_INPUTS,
    "Small bodies": SMALL_BODIES,
    "Masses": MASS_INPUTS,
}
QUESTIONS = {
    "the cost from an orbit here to an orbit there, on each date": "mission",
    "the same by way of gravity assists": "tour",
    "the cost of going there and coming back": "round_trip",
    "the cost of going to the Moon, or of coming back from it": "lunar_transfer lunar_return",
    "C3 and arrival speed, on each date": "launch_window",
    "the cheapest escape or capture, in any direction": "escape",
    "an escape by tangent burns, in the orbit's plane": "tangent_escape multi_tangent_escape",
    "the cheapest transfer between any two orbits": "orbit_transfer",
    "the cost of reaching another satellite, or of moving along an orbit": "rendezvous",
    "the cost of one classical transfer": "hohmann bielliptic one_tangent cotangential",
    "which classical transfer is the cheapest": "best_transfer bielliptic_break_even",
    "what a burn of limited thrust loses": "finite_burn",
    "the arc between two points in a given time": "lambert",
    "the papers' functions and first guesses for an escape": "escape_function escape_guess",
}
INTRODUCTION = """# Problems

<!-- Written by docs/generate.py from the declarations in sweep/problems. -->

{}

Call each as `dvsweep.NAME(**inputs)`. Default outputs are in bold, and `status` is always there.
[Studies and inputs](studies.md) explains the forms that a value can take.

| Option | Meaning |
|---|---|
""" + "\n".join(f"| `{name}` | {option.meaning} |" for name, option in OPTIONS.items())


def table(title, rows):
    lines = (f"| {name} | {unit} | {text} |" for name, unit, text in rows)
    return "\n".join([f"| {title} | Unit | Meaning |", "|---|---|---|", *lines])


def input_table(inputs):
    return table("Input", [(f"`{name}`", *rest) for name, *rest in map(input_row, inputs)])


def section(problem):
    """Return the paragraphs of one problem's section."""
    inputs = list(problem.inputs.values())
    shared = {title: group for title, group in GROUPS.items() if set(group) <= set(inputs)}
    own = [spec for spec in inputs if not any(spec in group for group in shared.values())]
    links = ", ".join(f"[{title.lower()}](#{title.lower().replace(' ', '-')})" for title in shared)
    outputs = [
        (f"**`{spec.name}`**" if spec.default else f"`{spec.name}`", *output_row(spec)[1:])
        for spec in problem.outputs.values()
    ]
    takes = [f"It takes the {links}." if links else "", "It has a `plan`." * bool(problem.planner)]
    parts = [f"## `{problem.name}`", problem.summary, " ".join(takes).strip()]
    return [*parts, input_table(own) if own else "", table("Output", outputs)]


def names_table():
    """Return the section that lists the titles by which a table may name each input."""
    rows = {}
    for name in problem_names():
        for spec in find_problem_spec(name).inputs.values():
            known = spec.table_hints
            words = [w for w in known.aliases.split() if w != spec.name]
            if words and not spec.name.startswith(("initial_", "final_", "origin_")):
                affixes = f", with {' or '.join(known.affixes.split())}" * bool(known.affixes)
                shown = ", ".join(words[:MOST_NAMES]) + " and the like" * (len(words) > MOST_NAMES)
                rows[spec.name] = f"| `{spec.name}` | {shown}{affixes} |"
    affixes = (f"for `{prefix}`, {', '.join(words.split())}" for prefix, words in AFFIXES.items())
    return [
        "## Names in tables",
        "A [table's column](tables.md#naming-the-columns) may use these names in place of an "
        "input's own, in any letter case and with any spaces or punctuation. In a problem with "
        f"two orbits, one of these words goes before or after the name: {'; '.join(affixes)}.",
        "\n".join(["| Input | Also |", "|---|---|", *rows.values()]),
    ]


def questions_table():
    assert sorted(" ".join(QUESTIONS.values()).split()) == sorted(problem_names())
    links = (", ".join(f"[`{n}`](#{n})" for n in names.split()) for names in QUESTIONS.values())
    rows = (f"| {question} | {each} |" for question, each in zip(QUESTIONS, links, strict=True))
    return "\n".join(["| To know | Use |", "|---|---|", *rows])


def reference_page():
    parts = [INTRODUCTION.replace("{}", questions_table(), 1)]
    for name in problem_names():
        parts += section(find_problem_spec(name))
    parts.append("## Shared inputs")
    for title, group in GROUPS.items():
        parts += [f"### {title}", input_table(group)]
    return "\n\n".join(filter(None, parts + names_table())) + "\n"


if __name__ == "__main__":
    (DOCS / "problems.md").write_text(reference_page(), "utf-8")
