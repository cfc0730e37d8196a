"""Flights between Earth and the Moon, in km, s and ICRF axes.

Every flight is solved from Earth to the Moon. A return is the same flight with time reversed, so
its velocities here are the negatives of the real ones, and its entry is where it starts.

A cheap model gives the burns at both ends: a conic about Earth that ends at the Moon's pseudostate.
Integration in real gravity then measures that model's error, and the model is solved again with the
error taken out, until the two agree.

Each of these calls the next:

- `choices.best_flight` tries the direct leg, and then each variant of the burns at Earth.
- `choices.try_planes` ranks the planes at both ends by `refined`, which optimises any free plane.
  That calls `targeting.estimated`, which finds the lunar burns, and `aimed`, which joins the leg.
- `places.finished` takes the best plane. It calls `targeting.corrected`, which integrates.
"""
