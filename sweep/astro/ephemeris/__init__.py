"""Positions and velocities of bodies, from ERFA's series, SPK files or orbital elements."""
