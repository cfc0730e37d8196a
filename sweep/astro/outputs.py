"""Outputs that several problems share."""

from ..inputs.declarations import NUMBER, SPEED, TIME, Output

DV = Output("dv", SPEED, "total Δv", default=True)


def burn_sizes(count: int) -> tuple[Output, ...]:
    """Declare the outputs dv1, dv2 and so on, for this many burns."""
    return tuple(Output(f"dv{n}", SPEED, f"Δv of burn {n}") for n in range(1, count + 1))


def flight_time(default: bool = False) -> Output:
    """Declare the output `flight_time`."""
    return Output(
        "flight_time", TIME, "flight time", default, note=("from the first burn to the last")
    )


def saving(default: bool = False) -> Output:
    """Declare the output `saving`."""
    return Output("saving", SPEED, "Δv saved against one impulse", default)


def impulses_used(default: bool = False) -> Output:
    """Declare the output `impulses_used`."""
    return Output(
        "impulses_used", NUMBER, "impulses used", default, note="the fewest burns that achieve dv"
    )
