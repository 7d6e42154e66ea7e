"""Mistakes that public compilers have made, each written as an IL pass that runs after `sccp`.

A mistake is a function `NAME(program, correct=False)` in one of these modules, and a table of that name in
catalogue.toml. With `correct=True` it is its corrected twin, which twins.py offers under the same name.
From the project's root:

    python -m cotrace fuzz -x --pass benchmarks/mistakes/arithmetic.py:negated_quotient
    python -m cotrace fuzz -x --pass benchmarks/mistakes/twins.py:negated_quotient

The witnesses stay out of the Python files, where a search could read their constants.
"""

import tomllib
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).resolve().parent


class Mistake(NamedTuple):
    name: str
    module: str
    report: str
    about: str
    witness: str
    inputs: dict[str, int]
    harmless: str = ""
    later: bool = False

    @property
    def function(self):
        return getattr(import_module(f"{__name__}.{self.module}"), self.name)

    def reference(self, twin=False):
        """What `--pass` takes."""
        return f"{FOLDER / ('twins' if twin else self.module)}.py:{self.name}"


_TABLES = tomllib.loads((FOLDER / "catalogue.toml").read_text())
MISTAKES = {name: Mistake(name, **fields) for name, fields in _TABLES.items()}
