"""Finds values that satisfy a condition, or shows that there are none."""
