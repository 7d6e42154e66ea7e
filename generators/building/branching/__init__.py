"""Conditionals, and the ways out of a construct."""
