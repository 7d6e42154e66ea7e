"""Straight-line code: expressions, statements, and the calls that show their values."""
