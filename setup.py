"""Moves the inner packages into `cotrace._inner` when a wheel is built, as pip does with what it vendors.

A user's project may well have a `compiler` or a `semantics` of its own. In the source they stay at the top
level, with plain imports that static tools can follow; an editable install leaves them there.
"""

import re
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.install_egg_info import install_egg_info

INNER = ("semantics", "compiler", "ppc_emu", "generators", "oracles")
IMPORT = re.compile(rf"^(\s*from )((?:{'|'.join(INNER)})\b[\w.]* import )", re.MULTILINE)
UNMOVABLE = re.compile(rf"^\s*import (?:{'|'.join(INNER)})\b", re.MULTILINE)


class BuildRelocated(build_py):
    def run(self):
        if self.editable_mode:
            return super().run()
        library = Path(self.build_lib)
        shutil.rmtree(library, ignore_errors=True)  # what an earlier build left would go into the wheel
        super().run()
        inner = library / "cotrace" / "_inner"
        inner.mkdir()
        (inner / "__init__.py").write_text('"""The inner packages. None of this is API."""\n')
        for name in INNER:
            (library / name).rename(inner / name)
        for module in library.rglob("*.py"):
            text = module.read_text(encoding="utf-8")
            if unmovable := UNMOVABLE.search(text):
                raise SystemExit(f"{module}: write `from ... import`, not `{unmovable[0].strip()}`")
            module.write_text(IMPORT.sub(r"\1cotrace._inner.\2", text), encoding="utf-8")
        return None


class InstallOneName(install_egg_info):
    def run(self):
        super().run()
        Path(self.target, "top_level.txt").write_text("cotrace\n")


setup(cmdclass={"build_py": BuildRelocated, "install_egg_info": InstallOneName})
