"""The equatorial radii that can be used as units of length, in km.

They are the IAU's of 2015, from NAIF's pck00011.tpc. Earth's is from WGS 84.
"""

RADII = {
    "sun": 695_700.0,
    "mercury": 2440.53,
    "venus": 6051.8,
    "earth": 6378.137,
    "moon": 1737.4,
    "mars": 3396.19,
    "jupiter": 71492.0,
    "saturn": 60268.0,
    "uranus": 25559.0,
    "neptune": 24764.0,
}
# What may follow R or R_, besides the body's name. M and S could each mean more than one body.
SYMBOLS = {
    "sun": "sol|solar",
    "mercury": "merc",
    "venus": "(?<=_)v",
    "earth": "e",
    "moon": "lunar",
    "jupiter": "j|jup",
    "saturn": "sat",
    "uranus": "(?<=_)u",
    "neptune": "(?<=_)n|nep",
}
ADJECTIVES = {"sun": "solar", "moon": "lunar", "mars": "martian", "jupiter": "jovian"}


def radius_pattern(body: str) -> str:
    """Return a regular expression for a body's radius as a unit, such as R_J or Jupiter radii."""
    symbols, adjective = SYMBOLS.get(body, body), ADJECTIVES.get(body, body)
    return rf"r_?({body}|{symbols})|({body}|{adjective})[ _]?rad(ius|ii)?"
