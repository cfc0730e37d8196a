"""Lambert's problem, Kepler's problem, and the legs between bodies that are built on them."""
