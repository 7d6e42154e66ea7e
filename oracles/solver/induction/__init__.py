"""Proofs for loops of any length. Start at `proof`.

`alignment`, `conjectures`, `invariants`, `linear` and `sampling` only propose; `product` and `proof` check.
"""
