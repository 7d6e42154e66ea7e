import json
from pathlib import Path
from typing import NamedTuple

import pytest

from cotrace.cli.main import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder. Keyword arguments are files to write first: a_il is a.il."""
    monkeypatch.chdir(tmp_path)

    def run(*words, **files):
        for name, content in files.items():
            path = Path(".".join(name.rsplit("_", 1)))
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main([str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return run
