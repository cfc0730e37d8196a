"""The search for the cheapest escape with up to four burns in any direction."""
