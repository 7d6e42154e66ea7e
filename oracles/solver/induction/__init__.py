"""Proofs for loops of any length. Start at `proof`.

Only `proof`, `product` and `segments` are trusted. What the other modules propose is checked there.
"""
