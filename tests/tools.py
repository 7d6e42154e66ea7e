"""Outside tools that some tests need."""

import importlib.util
import os
import shutil

import pytest

_PACKAGES = {
    "powerpc-linux-gnu-gcc": "gcc-powerpc-linux-gnu libc6-dev-powerpc-cross",
    "powerpc-linux-gnu-as": "gcc-powerpc-linux-gnu",
    "qemu-ppc": "qemu-user",
    "clang": "clang",
    "gcc": "gcc",
    "tcc": "tcc",
    "pcc": "pcc",
}


def _missing(message):
    if os.environ.get("COTRACE_REQUIRE_TOOLS"):
        pytest.fail(message)
    pytest.skip(message)


def require(*tools):
    """Skip the test, with the install line, if a tool is missing; under COTRACE_REQUIRE_TOOLS, fail."""
    for tool in tools:
        if tool == "z3":
            if not importlib.util.find_spec("z3"):
                _missing("needs Z3: pip install z3-solver")
        elif not shutil.which(tool):
            _missing(f"needs {tool}: apt-get install {_PACKAGES[tool]}")
