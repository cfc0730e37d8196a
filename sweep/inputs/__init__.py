"""Reading what users type or save, and turning it into checked arrays."""
