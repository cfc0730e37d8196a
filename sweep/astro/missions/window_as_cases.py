"""The outputs of a launch window, and their meaning when it is passed as `cases` to an escape."""

import functools
import logging

import numpy as np
import xarray as xr

from ...errors import InputError, warn
from ...inputs.declarations import ANGLE, ENERGY, SIGNED_ANGLE, SPEED, Output
from ...inputs.resolve import PendingInputs
from ...inputs.values.choices import number_in
from ...inputs.values.read import read_value
from ..bodies import BODIES, BODY, DEFAULT_ORIGIN, NAME_OF_NUMBER
from ..maneuvers.asymptote import ASYMPTOTE
from .legs import LEG_INPUTS

log = logging.getLogger("dvsweep")
added_output = functools.partial(Output, column_may_stay_label=True)

# The outputs at launch, and in the same order their counterparts on arrival.
LAUNCH = (
    Output("c3", ENERGY, "launch energy C3", default=True),
    Output("right_ascension", ANGLE, "right ascension of the asymptote", default=True),
    Output("declination", SIGNED_ANGLE, "declination of the asymptote", default=True),
)
ARRIVAL = (
    Output("arrival_vinf", SPEED, "excess speed on arrival", default=True),
    added_output("arrival_right_ascension", ANGLE, "right ascension of the incoming velocity"),
    added_output("arrival_declination", SIGNED_ANGLE, "declination of the incoming velocity"),
)
WINDOW = (
    *LAUNCH,
    *ARRIVAL,
    added_output(
        "approach_declination",
        SIGNED_ANGLE,
        "declination of the approach",
        note="measured from the target's equator, or from ICRF's for a small body",
    ),
    added_output(
        "transfer_angle",
        ANGLE,
        "angle swept about the Sun",
        note=("not counting whole revolutions"),
    ),
)
INPUTS = {spec.name: spec for spec in (*BODY, *ASYMPTOTE, *LEG_INPUTS)}


def resolve_window_cases(pending: PendingInputs) -> None:
    """Take the body and the asymptote from a launch window, if the cases are one.

    An escape leaves the window's origin. A capture is at its target, along its arrival asymptote.
    """
    direction = pending.inputs.get("direction", xr.Variable((), "escape"))
    directions = " and ".join(np.unique(direction.values))
    if not is_window(pending):
        if (was := pending.context.get("window_direction", directions)) != directions:
            raise InputError(
                f"this study has the planet and asymptote that a launch window gave for {was}; "
                f"for {directions}, pass the window as cases again"
            )
        return
    if pending.long_names.keys() & {spec.name for spec in LAUNCH}:
        pending.context["window_direction"] = directions
    capture = direction == "capture"
    if capture.any():
        use_arrival_asymptote(pending, capture)
    is_renamed = pending.long_names.get("vinf") == ARRIVAL[0].long_name
    infer_body(pending, capture | is_renamed)
    warn_of_icrf_equator(pending)


def is_window(pending: PendingInputs) -> bool:
    """Return whether the cases are a launch window: its result, its variables,
    or a CSV file of it.
    """
    called, labels = pending.long_names, pending.labels.keys()
    is_dated = "departure" in labels and bool(labels & {"arrival", "cruise_time"})
    has_target = any(name.startswith("target") for name in labels)  # or its elements
    return (
        pending.made_by.get("problem") == "launch_window"
        or called.get("c3") == LAUNCH[0].long_name
        or called.get("vinf") == ARRIVAL[0].long_name
        or (called.get("c3") == "" and has_target and (is_dated or "arrival_vinf" in labels))
    )


def use_arrival_asymptote(pending: PendingInputs, capture: xr.Variable) -> None:
    """Replace the launch asymptote by the arrival asymptote, in the cells that are captures."""
    pairs = [
        (launch.name, arrival)
        for launch, arrival in zip(LAUNCH, ARRIVAL, strict=True)
        if pending.long_names.get(launch.name) == launch.long_name
        or (pending.long_names.get(launch.name) == "" == pending.long_names.get("c3"))
    ]
    if lacking := {name: new.name for name, new in pairs if new.name not in pending.labels}:
        raise InputError(
            f"the window gives {' and '.join(lacking)} at launch, but a capture needs the arrival "
            'asymptote; pass as cases a window made with outputs="all", which has '
            f"{' and '.join(lacking.values())}. For a capture in the orbit's plane, you can pass "
            'only window[["arrival_vinf"]].rename(arrival_vinf="vinf")'
        )
    for name, new in pairs:
        as_input = INPUTS["vinf" if name == "c3" else name]
        arriving = read_value(as_input, pending.labels[new.name], canonical=False, from_table=True)
        leaving = pending.inputs[name]
        arriving = (
            arriving * abs(arriving) if name == "c3" else arriving
        )  # a negative stays invalid
        pending.inputs[name] = either(capture, arriving, leaving)
        pending.inputs[name].attrs = leaving.attrs | {"long_name": f"{name} of the capture"}


def either(condition: xr.Variable, chosen: xr.Variable, other: xr.Variable) -> xr.Variable:
    """Choose between two variables as `where` does,
    but add no dimension if the condition is uniform.
    """
    if condition.all() or not condition.any():
        return chosen if condition.all() else other
    return chosen.where(condition, other)


def planet_of(pending: PendingInputs, end: str) -> xr.Variable:
    """Return the name of the window's `origin` or `target`,
    or an empty string where it is unknown.
    """
    label, recorded = pending.labels.get(end), pending.made_by.get("inputs", {})
    if label is None:
        others = {*pending.labels, *pending.reduced, *recorded}
        is_default = end == "origin" and not any(name.startswith(end) for name in others)
        said = recorded.get(end, DEFAULT_ORIGIN * is_default)
        label = xr.Variable((), said if isinstance(said, str | int) else "")
    words = read_value(INPUTS[end], label, canonical=False, from_table=True)
    named = np.vectorize(
        lambda word: NAME_OF_NUMBER.get(number_in(str(word)) or 0, str(word)), [object]
    )
    return words.copy(data=np.asarray(named(words.values)).astype(str))


def infer_body(pending: PendingInputs, arriving: xr.Variable) -> None:
    """Set `body` to the window's planet, or warn if the user gave a different one."""
    pending.decided.add("body")
    origin, target = planet_of(pending, "origin"), planet_of(pending, "target")
    planets = either(arriving, target, origin)
    known = planets.copy(data=np.isin(planets.values, list(BODIES)))
    names = " and ".join(np.unique(planets.values[known.values]))
    place = f"the window {'arrives at' if arriving.all() else 'leaves from'} {names}"
    if "body" in pending.inputs or "mu" in pending.inputs:
        if (contradicts(pending, planets) & known).any():
            given = "body" if "body" in pending.inputs else "mu"
            shown = " and ".join(map(str, np.unique(pending.inputs[given].values)[:9]))
            remedy = f"leave {given} out, and it follows the window"
            warn(f"{place}, but {given} is {shown}; {remedy}")
    elif not names:
        raise InputError("the window names no planet for this end; give body, or mu")
    elif (planets != INPUTS["body"].default).any():
        log.info("body follows the cases: %s", place)
        pending.inputs["body"] = read_value(INPUTS["body"], planets, False, from_table=True)


def warn_of_icrf_equator(pending: PendingInputs) -> None:
    """Warn if an inclination is given at a body other than Earth,
    since it counts from ICRF's equator.
    """
    is_aimed = pending.long_names.keys() & {"right_ascension", "declination"}
    if not (is_aimed and "inclination" in pending.inputs):
        return
    body = pending.inputs.get("body", xr.Variable((), INPUTS["body"].default))
    if "mu" in pending.inputs:
        is_earth = not contradicts(pending, xr.Variable((), "earth")).any()
        body = xr.Variable((), "earth" if is_earth else "this body")
    if others := sorted(set(body.values.flat) - {"earth", ""}):
        warn(
            f"the window's directions are in ICRF axes, so inclination counts from the Earth's "
            f"equator, not that of {' and '.join(others)}; the problem `mission` takes each "
            "orbit's angles from its own body's equator"
        )


def contradicts(pending: PendingInputs, planets: xr.Variable) -> xr.Variable:
    """Return where the given `body` or `mu` does not match these planets."""
    if "body" in pending.inputs:
        return pending.inputs["body"] != planets
    mu_of = np.vectorize(lambda name: BODIES[name].mu if name in BODIES else np.nan, [float])
    return abs(pending.inputs["mu"] / xr.Variable(planets.dims, mu_of(planets.values)) - 1) > 0.02
