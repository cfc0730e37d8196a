"""Tours and round trips: their inputs, the search over a chunk's cells, and their plans."""
