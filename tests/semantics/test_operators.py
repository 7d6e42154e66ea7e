from itertools import product

import pytest

from semantics.expressions import Binary, Unary, can_get_stuck, evaluate, format_expression, operators_needed
from semantics.il.parser import parse_il
from semantics.values import (
    BINARY,
    COMMUTATIVE,
    MAX_VALUE,
    MIN_VALUE,
    Operators,
    Stuck,
    operator_can_get_stuck,
)

EDGES = (MIN_VALUE, -33, -2, -1, 0, 1, 2, 31, 32, MAX_VALUE)


def parsed(text):
    return parse_il(text).body.end.value


def value(op, left, right):
    try:
        return BINARY[op](left, right)
    except Stuck:
        return None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-7 % 3", -1),
        ("7 % -3", 1),
        ("-1 >> 31", -1),
        ("-1 >>> 31", 1),
        ("-1 >>> 0", -1),
        ("3 << 31", MIN_VALUE),
        ("~5", -6),
        ("1 | 6 ^ 3 & 2 << 1 - 1", 5),
        ("2 & 1 = 0", 1),
        ("!1 | 1", 0),
        ("1 + 7 % 4 * 2", 7),
        ("~1 * 2", -4),
        ("64 >> 2 >> 1", 8),
    ],
)
def test_meaning_and_precedence(text, expected):
    assert evaluate(parsed(text), {}) == expected


@pytest.mark.parametrize("text", ["1 % 0", "-2147483648 % -1", "1 << 32", "0 >> -1", "0 >>> 32"])
def test_stuck(text):
    assert can_get_stuck(Unary("~", Binary("+", 1, parsed(text))))
    with pytest.raises(Stuck):
        evaluate(parsed(text), {})


@pytest.mark.parametrize("op", BINARY)
def test_the_table_agrees_with_the_meaning(op):
    for right in EDGES:
        assert operator_can_get_stuck(op, right) == any(value(op, left, right) is None for left in EDGES)
    commutes = all(value(op, a, b) == value(op, b, a) for a, b in product(EDGES, EDGES))
    assert commutes == (op in COMMUTATIVE)


def test_every_pair_of_operators_prints_and_reads_back():
    for outer, inner, prefix in product(BINARY, BINARY, Operators.ALL.unary):
        part = Binary(inner, Unary(prefix, 1), -2)
        for expr in (Binary(outer, part, "x"), Binary(outer, "x", part), Unary(prefix, part)):
            assert parsed(format_expression(expr)) == expr


def test_the_sets():
    assert Operators("lvc").binary == ("+", "-", "*", "/", "<", "<=", ">", ">=", "=")
    assert operators_needed([parsed("-a / 2")]) is Operators.LVC
    assert operators_needed([1, parsed("-(a + ~b)")]) is Operators.ALL


def test_a_hint_is_not_a_remainder():
    program = parse_il("% A -> B;\nA % B")
    assert (program.hints, program.body.end.value) == ((("A", "B"),), Binary("%", "A", "B"))
