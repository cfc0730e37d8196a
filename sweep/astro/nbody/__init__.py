"""Correcting a plan so that it flies in real gravity, and sampling the path of one that does."""
