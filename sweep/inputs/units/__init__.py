"""Parsing units, and converting values to km, s and degrees."""
