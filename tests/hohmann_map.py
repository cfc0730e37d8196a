"""A small study that the tests explore, and the formula that its cells are held to."""

import math
import shlex
from pathlib import Path

import pytest
from support import MU

HOHMANN = """problem = "hohmann"
[inputs]
initial_radius = { start = 5000, stop = 9000, count = 21 }
final_radius = { start = 10000, stop = 50000, count = 41 }
plane_change = 0
body = ["earth", "mars", "venus"]
[[plots]]
x = "initial_radius"
y = "final_radius"
at = { body = "earth" }
"""


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def number(text):
    return float(text.split()[0])


def assert_is_hohmann(told, mu=MU):
    low, high = number(told["initial_radius"]), number(told["final_radius"])
    first = math.sqrt(mu / low) * (math.sqrt(2 * high / (low + high)) - 1)
    second = math.sqrt(mu / high) * (1 - math.sqrt(2 * low / (low + high)))
    assert number(told["dv"]) == pytest.approx(first + second, rel=1e-5)
    assert told["status"] == "ok"


def command_of(tab):
    return shlex.split(tab.part("inputs").locator("pre").inner_text())[1:]
