"""The inputs that describe an orbit, and reading its size and shape from any two of them."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from dvsweep.kernels.conics import GRAZING
from dvsweep.kernels.status import BELOW_SURFACE, INVALID_INPUT
from dvsweep.kernels.transfers.types import Orbits

from ...errors import InputError
from ...inputs.chunk_inputs import ChunkInputs
from ...inputs.declarations import (
    ANGLE,
    FINITE,
    LENGTH,
    NUMBER,
    POSITIVE,
    TIME,
    Input,
    Kind,
    Rule,
    TableHints,
)
from ..bodies import CentralBody, read_body, read_radius
from ..frames import FRAME_WORDS

ELLIPTIC = Rule(lambda e: (e >= 0) & (e < 1), "at least 0 and below 1")
ROUNDING = 1e-12  # two sizes of one circle may disagree by this much
NOISE = 4e-15  # an eccentricity below this is only rounding

# The inputs that give each quantity.
SPELLINGS = {
    "circle": ("radius", "altitude"),
    "rp": ("periapsis_radius", "periapsis_altitude"),
    "ra": ("apoapsis_radius", "apoapsis_altitude"),
    "a": ("semi_major_axis", "period"),
    "p": ("semi_latus_rectum",),
    "e": ("eccentricity",),
}
ECCENTRICITY_FROM = {
    ("rp", "ra"): lambda rp, ra: (ra - rp) / (ra + rp),
    ("rp", "a"): lambda rp, a: 1 - rp / a,
    ("rp", "p"): lambda rp, p: p / rp - 1,
    ("ra", "a"): lambda ra, a: ra / a - 1,
    ("ra", "p"): lambda ra, p: 1 - p / ra,
    ("a", "p"): lambda a, p: np.where(1 - p / a < NOISE, 1 - p / a, np.sqrt(1 - p / a)),
}


def apsis_names(apsis: str, words: str, symbols: str) -> str:
    """Return the usual titles for a quantity at an apsis, such as radius_of_perigee or peri_alt."""
    ends = {"peri": "periapsis periapse perigee pericenter pericentre peri per p"}
    ends["apo"] = "apoapsis apoapse apogee apocenter apocentre apo"
    pairs = [(end, word) for end in ends[apsis].split() for word in words.split()]
    return " ".join([symbols, *(f"{e}_{w} {w}_{e} {w}_of_{e}" for e, w in pairs)])


# Other titles that tables use for each input.
ALIASES = {
    "radius": "r orbit_radius",
    "altitude": "alt h height orbit_altitude",
    "periapsis_radius": apsis_names("peri", "radius rad distance", "rp r_per r_peri qr"),
    "periapsis_altitude": apsis_names("peri", "altitude alt height", "hp h_per h_peri"),
    "apoapsis_radius": apsis_names("apo", "radius rad distance", "ra r_apo ad"),
    "apoapsis_altitude": apsis_names("apo", "altitude alt height", "ha h_apo"),
    "semi_major_axis": "sma a semi_major",
    "semi_latus_rectum": "slr semi_parameter",
    "period": "orbit_period orbital_period",
    "eccentricity": "ecc e ec",
}
HINTS = {"periapsis_radius": "q", "semi_latus_rectum": "p", "period": "p t pr"}
AFFIXES = {"initial_": "initial init start parking departure 0 1 i"}
AFFIXES["final_"] = "final end target arrival 2 f"
PARKING_WORDS = f"parking park {FRAME_WORDS}"


def orbit_inputs(prefix: str = "") -> tuple[Input, ...]:
    """Declare the inputs that give an orbit's size and shape, with a prefix such as `initial_`."""

    def declare(name: str, kind: Kind, rule: Rule = FINITE, note: str = "") -> Input:
        words = (prefix + name).replace("_", " ").replace("semi ", "semi-")
        quantity = next(quantity for quantity, names in SPELLINGS.items() if name in names)
        determines = {f"{prefix}orbit": 1 if quantity == "circle" else 0.5, prefix + quantity: 1}
        fillers = FRAME_WORDS if prefix else PARKING_WORDS
        names = TableHints(
            f"{name} {ALIASES[name]}", HINTS.get(name, ""), AFFIXES.get(prefix, ""), fillers
        )
        return Input(
            prefix + name,
            kind,
            words,
            rule,
            note=note,
            table_hints=replace(
                names, determines=determines, never_capital="Q" * (quantity == "rp")
            ),
        )

    return (
        declare("radius", LENGTH, POSITIVE, note="alone, for a circle"),
        declare("altitude", LENGTH, note="alone, for a circle"),
        declare("periapsis_radius", LENGTH, POSITIVE, note="any two of this and the next seven"),
        declare("periapsis_altitude", LENGTH),
        declare("apoapsis_radius", LENGTH, POSITIVE),
        declare("apoapsis_altitude", LENGTH),
        declare("semi_major_axis", LENGTH, POSITIVE),
        declare("semi_latus_rectum", LENGTH, POSITIVE),
        declare("period", TIME, POSITIVE),
        declare("eccentricity", NUMBER, ELLIPTIC),
    )


def angle_input(name: str, long_name: str, aliases: str, hints: str = "") -> Input:
    """Declare one of an orbit's three angles."""
    names = TableHints(aliases, hints, fillers=PARKING_WORDS)
    return Input(name, ANGLE, long_name, default=0, table_hints=names)


PARKING_ORBIT = (
    *orbit_inputs(),
    angle_input("inclination", "inclination", "inc incl i", "in"),
    angle_input(
        "raan",
        "right ascension of the ascending node",
        "lan Ω ascending_node ra_of_asc_node right_ascension_of_ascending_node "
        "right_ascension_of_the_ascending_node longitude_of_ascending_node "
        "longitude_of_the_ascending_node",
        "node om omega",
    ),
    angle_input(
        "argument_of_periapsis",
        "argument of periapsis",
        apsis_names("peri", "argument arg", "aop ω w"),
        "omega",
    ),
)
ANGLES = ("inclination", "raan", "argument_of_periapsis")
TWO_ORBITS = (*orbit_inputs("initial_"), *orbit_inputs("final_"))


def angle_inputs(prefix: str) -> tuple[Input, ...]:
    """Declare the three angles of the initial or the final orbit."""

    def own(spec: Input) -> Input:
        names = TableHints(
            f"{spec.name} {spec.table_hints.aliases}",
            spec.table_hints.hints,
            AFFIXES[prefix],
            FRAME_WORDS,
        )
        long_name = prefix.replace("_", " ") + spec.long_name
        return replace(spec, name=prefix + spec.name, long_name=long_name, table_hints=names)

    return tuple(own(spec) for spec in PARKING_ORBIT if spec.name in ANGLES)


# An angle that is left out is 0, so an unread column with one of these words gets a warning.
TELLTALES = {
    "inclination": "i inc incl inclination di tilt plane",
    "raan": "raan lan node om omega",
    "argument_of_periapsis": "w aop argp argpe argper arg argument peri apse omega",
}


def with_more_hints(spec: Input, affixes: str) -> Input:
    """Return an angle's input with more words by which a table's column may refer to it."""
    names, words = spec.table_hints, TELLTALES[spec.name.partition("_")[2]]
    return replace(
        spec, table_hints=replace(names, affixes=f"{names.affixes} {affixes}", telltales=words)
    )


def parking_orbit(*free: str) -> list[Input]:
    """Declare the parking orbit's inputs, allowing the named angles to be "free"."""
    return [replace(spec, may_be_free=spec.name in free) for spec in PARKING_ORBIT]


@dataclass(frozen=True)
class Orbit:
    """An orbit's size and shape in each cell.

    The given quantities are kept exactly, and the others are derived when they are needed.
    """

    known: dict[str, np.ndarray]
    eccentricity: np.ndarray

    @cached_property
    def periapsis(self) -> np.ndarray:
        known, e = self.known, self.eccentricity
        if "rp" in known:
            return known["rp"]
        if "p" in known:
            return known["p"] / (1 + e)
        return known["a"] * (1 - e) if "a" in known else known["ra"] * ((1 - e) / (1 + e))

    @cached_property
    def apoapsis(self) -> np.ndarray:
        e = self.eccentricity
        return self.known["ra"] if "ra" in self.known else self.periapsis * ((1 + e) / (1 - e))

    @cached_property
    def semi_latus_rectum(self) -> np.ndarray:
        return self.known["p"] if "p" in self.known else self.periapsis * (1 + self.eccentricity)


def read_orbit(given: ChunkInputs, body: CentralBody, prefix: str = "") -> Orbit:
    """Return the orbit that the inputs with this prefix give,
    rejecting cells that are impossible.
    """
    sources = find_sources(given, prefix)
    known = {quantity: read_size(given, body, name) for quantity, name in sources.items()}
    if "circle" in known:
        return Orbit({"rp": known["circle"], "ra": known["circle"]}, np.array(0.0))
    both = " and ".join(f"${name}" for name in sources.values())
    if "e" in known:
        e = known["e"]
    else:
        first, second = known
        e = ECCENTRICITY_FROM[first, second](known[first], known[second])
        order = "the sizes must run periapsis <= semi-latus rectum <= semi-major axis <= apoapsis"
        given.reject(
            ~((e > -ROUNDING) & (e < 1)),
            INVALID_INPUT,
            f"{both} do not describe any ellipse; {order}",
        )
        e = np.where(e < NOISE, 0.0, e)
    orbit = Orbit(known, e)
    if "rp" not in known:
        message = f"{both} put the periapsis inside {body.name}; make the orbit larger or rounder"
        given.reject(orbit.periapsis < GRAZING * body.radius, BELOW_SURFACE, message)
    return orbit


@cache
def quantities_of(prefix: str) -> dict[str, str]:
    """Map each input that gives an orbit's size or shape to its key in SPELLINGS."""
    return {prefix + name: quantity for quantity, names in SPELLINGS.items() for name in names}


def find_sources(given: ChunkInputs, prefix: str) -> dict[str, str]:
    """Map each quantity that is given for an orbit to its input, or raise if they do not fix it."""
    found: dict[str, str] = {}
    for name, quantity in quantities_of(prefix).items():
        if name in given.arrays and found.setdefault(quantity, name) != name:
            given.one_of(found[quantity], name)
    needed = 1 if "circle" in found else 2
    if len(found) == needed:
        return found
    which = f"the {prefix.replace('_', ' ')}orbit"
    shown = " and ".join(given.show(name) for name in found.values())
    fault = (
        f"is given twice over, by {shown}" if len(found) > needed else f"is not fixed by {shown}"
    )
    fault = f"{which} {fault if found else 'is missing'}"
    raise InputError(
        f"{fault}; give {prefix}radius or {prefix}altitude alone for a circle, or two "
        f"quantities such as {prefix}periapsis_altitude and {prefix}eccentricity"
    )


def read_size(given: ChunkInputs, body: CentralBody, name: str) -> np.ndarray:
    """Return one input of an orbit, with a period as a semi-major axis
    and an altitude as a radius.
    """
    if name.endswith("period"):
        return np.cbrt(body.mu * (given[name] / (2 * np.pi)) ** 2)
    return read_radius(given, body, name) if name.endswith(("radius", "altitude")) else given[name]


def read_transfer(given: ChunkInputs) -> tuple[CentralBody, Orbit, Orbit]:
    """Return the central body, the initial orbit and the final orbit."""
    body = read_body(given)
    return body, read_orbit(given, body, "initial_"), read_orbit(given, body, "final_")


def as_conics(body: CentralBody, initial: Orbit, final: Orbit) -> Orbits:
    """Return two orbits in the form that the transfer kernels take."""
    p0, p2 = initial.semi_latus_rectum, final.semi_latus_rectum
    return Orbits(body.mu, p0, initial.eccentricity, p2, final.eccentricity)
