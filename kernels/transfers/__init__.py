"""From one closed orbit to another."""
