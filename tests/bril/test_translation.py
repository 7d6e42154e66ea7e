"""A source as Bril is well-formed, means the same where nothing overflows, and varies in style."""

from itertools import product
from random import Random

import pytest

from compiler.bril.emit import translate
from compiler.bril.widening import widened
from generators.drawing.batches import draw_case
from semantics import values
from semantics.bril.checking import first_problem, reachable_lines
from semantics.bril.interpreter import run_bril
from semantics.bril.json_form import format_bril_json, parse_bril_json
from semantics.bril.syntax import MAX_INT, MIN_INT, OPERATIONS
from semantics.bril.text import format_bril, parse_bril
from semantics.languages import SOURCE_LANGUAGES, parse_program, run_fast
from semantics.limits import deep_recursion
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, Operators, Stuck
from tests.semantics.samples import sample


@pytest.fixture(scope="module")
def sources():
    random = Random(0)
    drawn = [draw_case(0, number, operators=Operators.ALL).program for number in range(120)]
    unruly = [sample(language, random) for language in SOURCE_LANGUAGES * 150]
    return drawn + [each for each in unruly if not (hasattr(each, "flow") and each.flow.ill_formed)]


def printed(source, stimulus):
    translation = translate(source)
    trace = run_bril(translation.program, translation.stimulus(stimulus), Budget(500_000))
    return [event.args for event in trace.events], trace.outcome


def test_every_translation_is_well_formed_and_reads_back(sources):
    for source in sources:
        program = translate(source, for_testing=True).program
        assert first_problem(program) is None
        for function in program.functions:  # in unreachable code too
            assert {arg for each in function.instructions for arg in each.args} <= function.types.keys()
    for source in sources[::8]:
        program = translate(source, for_testing=True).program
        assert parse_bril(format_bril(program)).functions == program.functions
        assert parse_bril_json(format_bril_json(program)).functions == program.functions


def test_it_prints_the_calls_and_the_result_where_nothing_overflows(sources, monkeypatch):
    def refuse_to_wrap(number):
        if not MIN_VALUE <= number <= MAX_VALUE:
            raise Stuck("overflow")
        return number

    monkeypatch.setattr(values, "wrap", refuse_to_wrap)
    random, finished = Random(1), 0
    for source in sources:
        stimulus = Stimulus({name: random.randint(-3, 5) for name in source.inputs}, (random.randint(-1, 2),))
        expected = run_fast(source, stimulus, Budget(500))
        if expected.outcome is Outcome.RESULT:
            finished += 1
            calls = [event.args for event in expected.events]
            assert printed(source, stimulus) == ([*calls, (expected.value,)], Outcome.RESULT), source
    assert finished > 200


@pytest.mark.parametrize("op", ["%", "&", "|", "^", ">>", ">>>"])
def test_an_operator_that_bril_lacks(op):
    source, edges = parse_program(f"a {op} b"), (MIN_VALUE, -77, -2, -1, 0, 1, 5, 31, 1234567, MAX_VALUE)
    for a, b in product(edges, edges):
        if not values.operator_can_get_stuck(op, b):
            assert printed(source, Stimulus({"a": a, "b": b}))[0] == [(BINARY[op](a, b),)]


def test_the_programs_have_what_peoples_have(sources):
    programs = [translate(source, for_testing=True).program for source in sources[:120]]
    functions = [function for program in programs for function in program.functions]
    instructions = [each for function in functions for each in function.instructions]
    assert {each.op for each in instructions} >= {*OPERATIONS, "not", "id", "nop", "call", "jmp", "br", "ret"}
    assert {each.value for each in instructions} >= {MIN_INT, MAX_INT}
    assert any(each.op == "id" and each.args == (each.dest,) for each in instructions)
    assert any(len(reachable_lines(function)) < len(function.code) for function in functions)
    assert {function.result for function in functions} == {None, "int", "bool"}
    assert any("bool" in program.input_types for program in programs)


def test_a_statement_is_written_the_same_without_the_others():
    whole = translate(parse_program("k := a * 3; y := a <= b; return y;", ".while")).program
    part = translate(parse_program("y := a <= b; return y;", ".while")).program
    ops = [each.op for each in part.statements() if each.op != "const"]
    assert [each.op for each in whole.statements() if each.op != "const"][-len(ops) :] == ops


def test_only_values_near_an_edge_are_widened():
    narrow = (MIN_VALUE, MIN_VALUE + 1, -(2**30), 65536, 2**27 - 1, 123_456_789, MAX_VALUE)
    wide = (MIN_INT, MIN_INT + 1, -(2**62), 65536, MAX_VALUE, 123_456_789, MAX_INT)
    assert tuple(map(widened, narrow)) == wide


def test_a_deep_program():
    with deep_recursion():
        source = parse_program("if (x) { " * 3000 + "x := x + 1;" + "}" * 3000 + "return x;", ".while")
    assert printed(source, Stimulus({"x": 1})) == ([(2,)], Outcome.RESULT)
