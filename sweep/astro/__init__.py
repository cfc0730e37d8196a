"""What problems share: bodies, frames, ephemerides, orbits, targets, limits and plans."""
