"""Reads GNU `as` text. Keystone sees only single instructions whose operands are checked numbers."""
