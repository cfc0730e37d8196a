"""Missions from an orbit about one body to an orbit about another, by patched conics."""
