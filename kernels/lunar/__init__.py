"""Flights between Earth and the Moon, in km, s and ICRF axes.

Every flight is solved from Earth to the Moon. A return is the same flight with time reversed, so
its velocities here are the negatives of the real ones, and its entry is where it starts.

A cheap model gives the burns at both ends: a conic about Earth that ends at the Moon's pseudostate.
Integration in real gravity then measures that model's error, and the model is solved again with the
error taken out, until the two agree.
"""
