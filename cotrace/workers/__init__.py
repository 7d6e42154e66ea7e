"""Processes that may die or hang without taking the command with them."""
