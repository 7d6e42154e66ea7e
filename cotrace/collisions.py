"""In an editable install our inner packages have top-level names, which a user's project may have too.

The wheel has them inside `cotrace`, where nothing collides.
"""

import os
import sys
from collections.abc import Iterable
from functools import cache

_INNER = ("semantics", "compiler", "ppc_emu", "generators", "oracles")
_CLONE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_RELOCATED = os.path.isdir(os.path.join(_CLONE, "cotrace", "_inner"))
_MESSAGE = """\
{path} collides with cotrace's own package `{inner}`, which an editable install puts at the top level.
Install cotrace without -e, and it takes no name but `cotrace`: pip install {clone}"""


def collision(folders: Iterable[str], name: str | None = None, *, hiding_ours: bool = False) -> str | None:
    """What collides in these folders, and the way out. A folder without `__init__.py` hides nothing."""
    for folder in () if _RELOCATED else folders:
        if os.path.realpath(folder or os.curdir) == os.path.realpath(_CLONE):
            return None
        for inner in _INNER if name is None else {name}.intersection(_INNER):
            path = os.path.abspath(os.path.join(folder, inner))
            package = os.path.isfile(f"{path}/__init__.py") if hiding_ours else os.path.isdir(path)
            if package or os.path.isfile(path := f"{path}.py"):
                return _MESSAGE.format(path=path, inner=inner, clone=_CLONE)
    return None


@cache
def require_none() -> None:
    """Call it before importing an inner package, which would fail with no word of the cause."""
    if problem := collision(sys.path, hiding_ours=True):
        raise ImportError(problem)
