"""Rendezvous between near-circular orbits, whose mean elements drift at their secular J2 rates.

The search has two stages. The first averages over each revolution, and chooses when to transfer and
which drift orbit to use. The second places each transfer's two burns, and solves for them exactly.
Except in `cell`, mu and the initial orbit's semi-latus rectum are 1, and z is the body's pole.
"""
