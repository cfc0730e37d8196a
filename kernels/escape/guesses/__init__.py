"""Jones & Ocampo's analytic first guesses for three-burn escapes."""
