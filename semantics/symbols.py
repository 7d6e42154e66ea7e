"""How emitted C spells a name that C does not allow, and how the harness reads it back."""

import re

_EXTERN = re.compile(r"il_extern(0|[1-9][0-9]{0,5})_([A-Za-z_][A-Za-z0-9_]*)")


def extern_symbol(extern: str, count: int) -> str:
    """With the number of arguments, because a C function has only one."""
    return f"il_extern{count}_{extern}"


def extern_behind(symbol: str) -> tuple[str, int] | None:
    match = _EXTERN.fullmatch(symbol)
    return (match[2], int(match[1])) if match else None


def entry_symbol(entry: str) -> str:
    return f"il_entry_{entry}"
