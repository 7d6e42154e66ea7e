"""Each operator, simplified and encoded, against the interpreter."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oracles.solver.allowance import Allowance
from oracles.solver.asking.queries import NoValues, solve, solve_in_integers
from oracles.solver.asking.smtlib import Formula
from oracles.solver.symbolic.terms import Terms
from oracles.solver.symbolic.terms import evaluate as value_of
from semantics.expressions import Binary, Unary, evaluate
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, UNARY, Stuck
from tests.semantics.samples import EDGE_VALUES

values = st.sampled_from(EDGE_VALUES) | st.integers(MIN_VALUE, MAX_VALUE)
expressions = st.recursive(
    st.sampled_from(["x", "y", 0, 1]) | values,
    lambda inner: (
        st.builds(Binary, st.sampled_from(list(BINARY)), inner, inner)
        | st.builds(Unary, st.sampled_from(list(UNARY)), inner)
    ),
    max_leaves=8,
)


def check(cases, in_integers=False):
    """Z3, told the variables' values, must arrive at what the interpreter does."""
    terms, facts, expected = Terms(), [], {}

    def encode(expr, variables, failures):
        match expr:
            case Binary(op, left, right):
                left, right = encode(left, variables, failures), encode(right, variables, failures)
                failures.append(terms.fails(op, left, right))
                return terms.binary(op, left, right)
            case Unary(op, operand):
                return terms.unary(op, encode(operand, variables, failures))
        return variables.get(expr, expr)

    def define(name, term):
        facts.append((terms.unknown(name), term))
        return terms.unknown(name)

    for expr, x, y in cases:
        case, failures = f"{expr} at {x}, {y}", []
        value = encode(expr, {"x": define(f"x = {x}", x), "y": define(f"y = {y}", y)}, failures)
        define(f"{case} is stuck", terms.any_of(failures))
        try:
            expected |= {case: evaluate(expr, {"x": x, "y": y}), f"{case} is stuck": 0}
            define(case, value)
        except Stuck:
            expected[f"{case} is stuck"] = 1
    formula = Formula(terms.all_equal(*zip(*facts, strict=True)))
    found = solve(formula, 10**8, Allowance())
    assert {name: found[name] for name in expected} == expected
    assert value_of(formula.nodes, found)[formula.nodes[-1]]
    if in_integers:
        # They may allow other values too, but must allow the true ones.
        truths = terms.all_equal(map(terms.unknown, found), found.values())
        allowed = solve_in_integers(Formula(terms.both(formula.nodes[-1], truths)), 10**8, Allowance())
        assert not isinstance(allowed, NoValues)


@pytest.mark.parametrize("op", BINARY)
def test_binary_operators_on_edge_values(op):
    # A constant operand, or the same one twice, takes another way through the simplifier.
    check(
        (Binary(op, left, right), x, y)
        for x, y in product(EDGE_VALUES, (*EDGE_VALUES, 31, 32))
        for left, right in (("x", "y"), (x, "y"), ("x", y), (x, y), ("x", "x"))
    )


@pytest.mark.parametrize("op", BINARY)
def test_binary_operators_in_integers(op):
    pairs = product((-7, 7, MIN_VALUE, MAX_VALUE), (-2, 1, 3, MIN_VALUE))
    operands = (Binary("<", "x", 0), "x")
    check(
        [(Binary(op, left, right), x, y) for x, y in pairs for left in operands for right in ("y", y)], True
    )


@pytest.mark.parametrize("op", UNARY)
def test_unary_operators_on_edge_values(op):
    operands = ("x", Binary("<", "x", 0), Unary("!", "x"))
    check((Unary(op, operand), x, 0) for x in EDGE_VALUES for operand in (x, *operands))


@settings(max_examples=25)
@given(st.lists(st.tuples(expressions, values, values), min_size=5, max_size=10))
def test_nested_expressions_on_any_values(cases):
    check(cases, in_integers=True)
