"""Runs a program on all inputs and replies at once. Values are terms."""
