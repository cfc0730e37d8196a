"""From one position to another in a given time: Lambert's problem, and legs between bodies."""
