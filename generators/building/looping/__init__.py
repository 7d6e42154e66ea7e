"""Loops, and what makes them end."""
