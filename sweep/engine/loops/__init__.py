"""Generating and compiling the loop that runs a kernel over a chunk.

These files must stay in one folder: a loop's cache key is the hash of its own folder.
"""
