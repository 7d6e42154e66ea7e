"""Inputs and replies for a program that somebody else wrote."""
