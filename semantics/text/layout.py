"""Indentation for the printers."""

_DEEPEST = 16


def indent(depth: int) -> str:
    """Stops growing at some depth, or the text of a deeply nested program would be quadratic."""
    return "  " * min(depth, _DEEPEST)
