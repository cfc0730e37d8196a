"""The cheapest escape from a parking orbit whose node and periapsis drift under J2."""
