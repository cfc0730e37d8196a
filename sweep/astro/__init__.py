"""The astrodynamics that the problems share: bodies, frames, ephemerides, orbits and plans."""
