"""From an orbit about one body to an orbit about another: a cruise, with an escape at each end."""
