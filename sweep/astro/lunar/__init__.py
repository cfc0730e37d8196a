"""Flights between Earth and the Moon: their operands, their entry point and their plans."""
