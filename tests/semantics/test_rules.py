"""What programs mean, by the small-step rules and on the fast evaluators alike."""

import gc

import pytest

from semantics.il.parser import parse_il
from semantics.il.syntax import Semantics
from semantics.il.system import Context
from semantics.languages import parse_program, run_fast, run_reference
from semantics.traces import Budget, Outcome, Stimulus

FUNCTIONAL = "// semantics: functional\n"
TEN_INPUTS = "inputs (a, b, c, d, e, f, g, h, i, j) "
STIMULUS = Stimulus({name: value for value, name in enumerate("abcdefghij", 1)}, (5, 6))
each_interpreter = pytest.mark.parametrize("run", [run_reference, run_fast])


@each_interpreter
@pytest.mark.parametrize(
    ("suffix", "text", "trace"),
    [
        (".il", "2147483647 + 1", "result -2147483648"),
        (".il", "-2147483648 - 1", "result 2147483647"),
        (".il", "65537 * 65537", "result 131073"),
        (".il", "-(-2147483648)", "result -2147483648"),
        (".il", "(-7 / 2) * 10 + 7 / -2", "result -33"),
        (".il", "0xFFFFFFFF < 0", "result 1"),
        (".il", "?-5 + (!-5) + (!0)", "result 2"),
        (".il", "0 * (1 / 0)", "stuck: division by zero"),
        (".il", "-2147483648 / -1", "stuck: -2147483648 / -1 overflows"),
        (".il", "let x = extern f () in y", "f() -> 5; stuck: y is undefined"),
        (".il", "f ()", "stuck: unknown function f"),
        (".il", "fun f (x, y) = x in f (1)", "stuck: f takes 2 arguments but is given 1"),
        (".il", "fun f (x, x) = x in f (1, 2)", "result 1"),
        (".il", "fun f (a, b) = a - b in f (b, a)", "result 1"),
        (".il", "fun f f = let f = extern f (f) in f in f a", "f(1) -> 5; result 5"),
        (".il", "let A = 7 in a", "result 1"),
        (".il", "fun f () = 1 in fun g () = f () in fun f () = 2 in g ()", "result 1"),
        (".il", "fun f () = g () in fun g () = 1 in f ()", "stuck: unknown function g"),
        (".il", "let x = 7 in fun f () = x in fun g x = f () in g 5", "result 5"),
        (".il", FUNCTIONAL + "let x = 7 in fun f () = x in fun g x = f () in g 5", "result 7"),
        (".il", FUNCTIONAL + "fun f () = x in let x = 1 in f ()", "stuck: x is undefined"),
        (".while", "x := 0; while (d) { x := x + d; d := d - 1; } return x;", "result 10"),
        (".while", "if (a > 1) { b := 7; } if (-1) { c := 8; } else { c := 9; } return b * c;", "result 16"),
        (
            ".while",
            "while (1) { x := extern f (a, b); if (x = 6) { return x; } }",
            "f(1, 2) -> 5; f(1, 2) -> 6; result 6",
        ),
        (".while", "x := extern f (1 / 0);", "stuck: division by zero"),
        (".while", "x := 1;", "stuck: the program ends without `return`"),
        (".linear", "inputs (b, a) op r3 = r3 - r4 return", "result 1"),
        (".linear", TEN_INPUTS + "getstack r3 = incoming1 return", "result 10"),
        (
            ".linear",
            TEN_INPUTS + "setstack outgoing0 = r4 call f 9 return",
            "f(1, 2, 3, 4, 5, 6, 7, 8, 2) -> 5; result 5",
        ),
        (
            ".linear",
            "op r14 = 1 setstack local0 = r14 call f 0 getstack r3 = local0 op r3 = r3 + r14 return",
            "f() -> 5; result 2",
        ),
        (".linear", "op r12 = 1 call f 0 op r3 = r12 return", "f() -> 5; stuck: r12 is undefined"),
        (".linear", "inputs (a) call f 2", "stuck: r4 is undefined"),
        (".linear", "getstack r3 = local0", "stuck: local0 is undefined"),
        (".linear", "op r3 = 0 label l op r3 = r3 + 1 cond r3 != 3 goto l return", "result 3"),
        (".linear", "return", "stuck: r3 is undefined"),
        (".linear", "goto l return label l", "stuck: the code ends without `return`"),
    ],
)
def test_the_trace(run, suffix, text, trace):
    assert "; ".join(run(parse_program(text, suffix), STIMULUS, Budget(1000)).lines()) == trace


@pytest.mark.parametrize(
    ("suffix", "text", "rules"),
    [
        (
            ".il",
            "x := 1; y := extern g (); fun f () = x in if x then f () else 0",
            "IL-LET-OP IL-LET-CALL ILI-FUN IL-COND ILI-APP IL-RETURN",
        ),
        (".il", FUNCTIONAL + "fun f () = 1 in f ()", "ILF-FUN ILF-APP IL-RETURN"),
        (
            ".while",
            "while (a) { a := 0; } if (b) { x := extern f (); } return 1;",
            "LWHILE-LOOP LWHILE-DEF LWHILE-LOOP LWHILE-COND LWHILE-CALL LWHILE-RETURN",
        ),
        (
            ".linear",
            "call f 0 setstack local0 = r3 goto l label l cond r3 < 0 goto l "
            "getstack r4 = local0 op r3 = 1 return",
            "LIN-CALL LIN-SETSTACK LIN-GOTO LIN-LABEL LIN-COND LIN-GETSTACK LIN-OP LIN-RETURN",
        ),
    ],
)
def test_each_step_names_its_rule(suffix, text, rules):
    steps = []
    trace = run_reference(parse_program(text, suffix), STIMULUS, Budget(100), steps.append)
    assert [step.rule for step in steps] == rules.split()
    assert trace.steps == len(steps)


@each_interpreter
@pytest.mark.parametrize(
    ("suffix", "text", "outcome"),
    [
        (".il", "fun f () = f () in f ()", Outcome.DIVERGES),
        (".il", "x := extern g (); fun f x = if x < 99 then f (x + 1) else f (50) in f x", Outcome.DIVERGES),
        (".il", FUNCTIONAL + "fun f x = fun g () = f (1 - x) in g () in f 0", Outcome.DIVERGES),
        (".il", "fun f () = let a = a + 1 in f () in f ()", Outcome.OUT_OF_FUEL),
        (".il", FUNCTIONAL + "fun f () = let a = a + 1 in f () in f ()", Outcome.DIVERGES),
        # At `h` only a closure tells one round from the next.
        (
            ".il",
            FUNCTIONAL + "fun f x = fun g () = f (x + 1) in x := 0; fun h () = g () in h () in f 0",
            Outcome.OUT_OF_FUEL,
        ),
        (".il", "fun f () = let x = extern g () in f () in f ()", Outcome.OUT_OF_FUEL),
        (".while", "while (1) { }", Outcome.DIVERGES),
        (".while", "while (1) { a := -a; while (0) { } }", Outcome.DIVERGES),
        (".while", "while (1) { a := a + 1; }", Outcome.OUT_OF_FUEL),
        (".while", "while (1) { x := extern f (); }", Outcome.OUT_OF_FUEL),
        (".linear", "label l goto l", Outcome.DIVERGES),
        (".linear", "inputs (a) label l op r3 = r3 + 1 goto l", Outcome.OUT_OF_FUEL),
        (".linear", "label l call f 0 goto l", Outcome.OUT_OF_FUEL),
    ],
)
def test_only_a_state_that_repeats_without_a_call_diverges(run, suffix, text, outcome):
    assert run(parse_program(text, suffix), STIMULUS, Budget(3000)).outcome is outcome


@pytest.mark.parametrize(
    ("text", "imperative", "functional"),
    [
        ("b + a + B + $0 + _c", "$0 B _c a b", "$0 B _c a b"),
        ("let x = x in let y = 1 in y", "x", "x"),
        ("fun f () = x in let x = 1 in f ()", "", "x"),
        ("fun f () = x in fun g x = f () in g 1", "", "x"),
        ("fun f () = x in if c then let x = 1 in f () else f ()", "c x", "c x"),
        ("fun never () = x in 1", "", "x"),
        ("fun f x = if x then g () else y and g () = f (z) in f (1)", "y z", "y z"),
    ],
)
def test_inputs_depend_on_the_semantics(text, imperative, functional):
    assert parse_il(text, semantics=Semantics.IMPERATIVE).inputs == tuple(imperative.split())
    assert parse_il(text, semantics=Semantics.FUNCTIONAL).inputs == tuple(functional.split())


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("x := extern f (b, a); return x;", "a b"),
        ("if (c) { x := 1; } else { x := 2; } return x;", "c"),
        ("if (c) { x := 1; } return x;", "c x"),
        ("if (c) { x := 1; } else { return 0; } return x;", "c"),
        ("while (c) { x := y; y := 1; } return x;", "c x y"),
        ("return 1; return x;", ""),
    ],
)
def test_inputs_of_while(text, inputs):
    assert parse_program(text, ".while").inputs == tuple(inputs.split())


def test_a_run_leaves_no_contexts_behind():
    def contexts():
        gc.collect()
        return sum(type(each) is Context for each in gc.get_objects())

    before = contexts()
    run_reference(parse_il("fun f x = fun g () = f (x + 1) in g () in f 0"), STIMULUS, Budget(300))
    assert contexts() <= before
