"""Sequences of burns and coasts, written in the optimiser's variables.

The optimal escape and the optimal transfer both build their cost from these.
"""
