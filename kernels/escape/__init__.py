"""Escapes from an ellipse to a hyperbolic asymptote.

`tangent` follows Zhang et al., `guesses` and `optimal` follow Jones & Ocampo, and `j2` adds the
drift of the parking orbit.
"""
