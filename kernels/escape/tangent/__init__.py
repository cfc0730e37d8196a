"""Coplanar escapes whose burns are all tangential, after Zhang et al."""
