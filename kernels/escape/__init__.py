"""From an ellipse to an asymptote: tangent burns (Zhang et al.), and any (Jones & Ocampo)."""
