"""Checking one program: `check`, `reduce`, `replay` and `equiv`, and the way from a failure to a finding."""
