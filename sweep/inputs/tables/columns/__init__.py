"""Matching a table's columns to a problem's inputs, and reading their values."""
