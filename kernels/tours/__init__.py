"""Gravity-assist tours and round trips, by patched conics about the Sun.

A search first finds promising paths on a lattice of dates, and then polishes each of them. Units
are km and km/s in ICRF axes. Dates are days of TDB since 1970, and durations are days.
"""
