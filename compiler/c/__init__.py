"""Writes a source program as C, so that an outside compiler can be tested on it."""
