"""Builds one program from a string of choices, and runs it while it grows."""
