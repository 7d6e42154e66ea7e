"""Optimizations on renamed-apart IL/F (§2.3)."""
