import sys
from functools import partial
from importlib import import_module
from textwrap import dedent

import pytest

from generators.search.watching.watch import Watch
from semantics.expressions import Binary, Unary


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = []

    def load_modules(**texts):
        names.extend(texts)
        for name, text in texts.items():
            (tmp_path / f"{name}.py").write_text(dedent(text).lstrip("\n"))
        return import_module(next(iter(texts)))

    yield load_modules
    for name in names:
        sys.modules.pop(name, None)


MANY_CONSTRUCTS = """
    from __future__ import annotations
    from semantics.expressions import Binary, Unary

    class Base:
        def size(self, x): return 1

    class Walker(Base):
        __hidden = 3
        def size(self, x):
            "Its docstring."
            return super().size(x) + self.__hidden

    def evens(limit):
        for n in range(limit):
            if n % 2: continue
            yield n
        else:
            yield -1

    def run(x):
        total: int | None = 0
        def add(n):
            nonlocal total
            total += n
        match x:
            case Binary("+" | "-" as op, Unary(_, inner), right=int(n)) if n > 0:
                return op, inner, n
            case [first, *rest] | (0, first, *rest):
                return first, rest
            case {"key": value, **others}:
                return value, others
            case None | True:
                return "singleton"
            case str() as text:
                return text or "empty", text and text[0], text in ("a", "b"), type(text) is str
        try:
            add(10 // x)
        except ZeroDivisionError:
            add(7)
        finally:
            add(sum(y for n in evens(x) if 0 <= n < 4 != n and (y := n + 1)))
        pick = (lambda: 1) if isinstance(x, int | str) and x > 3 else (lambda: 2)
        return total, pick(), Walker().size(x), Walker.size.__doc__
"""


@pytest.mark.parametrize("branches", [True, False])
def test_probes_change_no_result(load, branches):
    module = load(constructs=MANY_CONSTRUCTS)
    inputs = [Binary("-", Unary("!", "x"), 2), [1, 2], {"key": 1, "b": 2}, None, "", "a", 0, 2, 9]
    expected = [module.run(each) for each in inputs]
    watch = Watch(module.run, {}, branches=branches)
    assert watch.unreached_count > 20
    assert [module.run(each) for each in inputs] == expected
    watch.take()
    assert watch.unreached() == {"constructs.py": []}


def test_each_step_into_a_pattern_or_a_condition_is_a_new_branch(load):
    text = """
        from semantics.expressions import Binary
        def rule(e):
            match e:
                case Binary("/", Binary("*", x, int(a)), int(b)) if a > 9 and b == a: return x
    """
    watch, seen = Watch(rule := load(steps=text).rule, {}, branches=True), set()
    closer = [Binary("+", 1, 1), Binary("/", 1, 1), Binary("/", Binary("*", "x", "y"), "z")]
    closer += [Binary("/", Binary("*", "x", a), b) for a, b in ((1, "z"), (1, 1), (10, 1), (10, 10))]
    for expr in closer:
        rule(expr)
        branches, _ = watch.take()
        assert not seen.issuperset(branches)
        seen.update(branches)
    assert Binary("/", Binary("*", "_", "#"), "#") in [shape for _, shape in watch.clues.cases.popitem()[1]]


def test_numbers_and_lines_come_from_helpers_closures_and_arguments(load):
    main = """
        import helper
        def make(bound):
            def apply(x, extra):
                if x == bound:
                    return helper.RULES["a"](x)
                return extra
            return apply
        def test_something():
            assert 777777
    """
    helper = """
        LIMIT = sum([40000, 2])
        def rule(x):
            return x < LIMIT or x == 1 << 20
        def forgotten():
            return 888888
        RULES = {"a": rule}
    """
    function = partial(load(made=main, helper=helper).make(123457), extra=99991)
    watch = Watch(function, {}, branches=True)
    assert {123457, 99991, 40002, 1 << 20} <= set(watch.clues.numbers)
    assert not {777777, 888888} & set(watch.clues.numbers)
    function(1)
    watch.take()
    assert watch.unreached() == {"made.py": [5], "helper.py": [3, 5]}


def test_a_file_that_changed_since_it_was_loaded_is_left_alone(load, tmp_path):
    module = load(stale="def rule(x):\n    return 1\n")
    (tmp_path / "stale.py").write_text("def rule(x):\n    return 2\n")
    assert Watch(module.rule, {}, branches=True).unreached() == {}
    assert module.rule(0) == 1
