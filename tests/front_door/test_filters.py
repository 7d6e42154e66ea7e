"""A user's command gives the same answer each time, and the end of its complaint is shown in whole lines."""

import shlex
import sys

import pytest

from cotrace.subjects.filters import filter_through
from oracles.failures import PhaseFailed


def python(script):
    return shlex.join([sys.executable, "-S", "-c", script])


def test_a_python_pass_walks_a_set_in_the_same_order_each_time(monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    walk = python("print(*{f'v{index}' for index in range(50)})")
    (answer,) = {filter_through(walk, "", 30) for _ in range(3)}
    monkeypatch.setenv("PYTHONHASHSEED", "5")
    assert filter_through(walk, "", 30) != answer


@pytest.mark.parametrize(
    ("complaint", "shown"),
    [("'a long line\\n' * 999 + 'the end'", {"a long line", "the end"}), ("'x' * 9999", {"x" * 1500})],
)
def test_a_long_complaint_is_cut_between_lines(complaint, shown):
    with pytest.raises(PhaseFailed) as failure:
        filter_through(python(f"raise SystemExit({complaint})"), "", 30)
    _, mark, *lines = str(failure.value).splitlines()
    assert (mark, set(lines)) == ("...", shown)
