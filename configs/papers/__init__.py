"""The studies behind the papers' figures."""
