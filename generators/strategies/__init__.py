"""Hypothesis strategies, and the plain programs that take a decision for each of their parts."""
