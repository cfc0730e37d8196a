"""The inputs and plans of manoeuvres about one body: orbits, limits and asymptotes."""
