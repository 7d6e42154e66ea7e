"""The public validators and analyses check what they take for granted, and say what is wrong."""

import inspect

import pytest

from cotrace import InputError, analyses, parse, run, validators
from cotrace.analyses import Constants, Cover, Liveness, Spilling
from cotrace.il import Binary, Block, If, Program, Return
from tests.judgments.rejections import cover, live_ins, rejected

INCOHERENT = "let x = a in fun f () = x in let x = 1 in f ()"


def functional(text):
    return parse(text, semantics="functional")


def test_vopt_sees_a_captured_variable():
    text = "let x = a in let a = 1 in "
    with rejected("APART-LET", "let a = 1 in", "a"):
        validators.vopt(functional(text + "x"), functional(text + "a"), {})
    text = "let x = a in fun f (a) = {} in f (1)"
    with rejected("APART-FUN", "fun f (a) =", "a"):
        validators.vopt(functional(text.format("x")), functional(text.format("a")), {})


@pytest.mark.parametrize(
    ("header", "rule"), [("", "VOPT-ENTRY"), ("// input-locations: a -> a\n", "APART-SCOPE")]
)
def test_vopt_sees_a_variable_out_of_scope(header, rule):
    text = header + "if a then let y = a in 0 else "
    with rejected(rule, "y", "y"):
        validators.vopt(functional(text + "a"), functional(text + "y"), {})


def test_vopt_reads_a_program_that_is_not_renamed_apart_in_its_own_semantics():
    text = "let x = 1 in fun f (x) = {} in if a then let x = x + 1 in {} else f (7)"
    validators.vopt(functional(text.format("x", "x")), functional(text.format(7, 2)), {"f": {"x": 7}})
    before, after = (
        "let x = 2 in fun f () = x in let x = 1 in f ()",
        "let x = 2 in fun f () = 2 in let x = 1 in f ()",
    )
    validators.vopt(functional(before), functional(after), {})
    with rejected("APART-LET", "let x = 1 in", "x"):
        validators.vopt(parse(before), parse(after), {})


def test_same_reads_reads_each_program_in_its_own_semantics():
    one, a = (f"// input-locations: a -> a\n{result}" for result in ("1", "a"))
    for program, right, wrong in (parse(INCOHERENT), one, a), (functional(INCOHERENT), a, one):
        validators.same_reads(program, parse(right))
        validators.same_reads(parse(right), program)
        for pair in (program, parse(wrong)), (parse(wrong), program):
            with pytest.raises(validators.Rejection, match="READS-VALUE"):
                validators.same_reads(*pair)


def test_same_reads_sees_a_copy_of_nothing():
    copying = parse("// input-locations: a -> a\nlet x = y in a")
    with rejected("READS-COPY", "let x = y in"):
        validators.same_reads(parse("a"), copying)
    with rejected("LIVE-INPUTS", "let x = y in", "y"):
        validators.same_reads(copying, parse("a"))


def test_a_renaming_must_keep_the_meaning_of_an_imperative_program():
    renamed = INCOHERENT.replace("x = 1", "y = 1")
    validators.alpha_equivalent(functional(INCOHERENT), functional(renamed))
    validators.alpha_equivalent(parse(INCOHERENT), parse(INCOHERENT.replace("x", "y")))
    assert run(parse(INCOHERENT), {"a": 5}).value != run(parse(renamed), {"a": 5}).value
    for other in parse(renamed), functional(INCOHERENT):
        with rejected("COH-OP", "f ()", "x"):
            validators.alpha_equivalent(parse(INCOHERENT), other)


@pytest.mark.parametrize(
    "judge",
    [
        validators.coherent,
        lambda program, live: validators.additional_parameters(program, live, {}),
        lambda program, live: validators.injective(program, live, {"x": "r", "y": "r"}),
        lambda program, live: validators.pressure(program, 2, live),
    ],
)
def test_a_wrong_liveness_is_not_believed(judge):
    program = parse("fun f () = x in let y = 2 in let x = x + y in f ()")
    with rejected("LIVE-EXP", "x", "x"):
        judge(program, live_ins(f=""))
    with rejected("LIVE-FUN", "fun f () ="):
        judge(program, live_ins())


def test_a_weaker_kind_of_liveness_serves_but_hides_nothing():
    text = "let x = a in fun g () = x and h () = g () and f () = let {} = 1 in h () in f ()"
    live = analyses.liveness(parse(text.format("x")), "functional")
    validators.coherent(parse(text.format("y")), live)
    validators.injective(parse(text.format("y")), live, {})
    with rejected("COH-OP", "h ()", "x"):
        validators.coherent(parse(text.format("x")), live)
    with rejected("INJ-OP", "let y = 1 in", "x y"):
        validators.injective(parse(text.format("y")), live, {"y": "x"})


def test_judgments_by_imperative_liveness_do_not_misread_closures():
    program = functional("fun f () = a + b in let a = 1 in let b = a in f ()")
    live = analyses.liveness(program)
    with rejected("COH-OP", "f ()", "a b"):
        validators.injective(program, live, {})
    with rejected("COH-OP", "f ()", "a b"):
        validators.spill(program, live, Spilling(cover(), {"f": cover("a b")}), 2)
    validators.pressure(program, 3)
    with pytest.raises(validators.Rejection, match="PRESSURE"):
        validators.pressure(program, 2)


def functions_of(module):
    public = [each for name, each in vars(module).items() if name[0] != "_" and inspect.isfunction(each)]
    return [each for each in public if each.__module__ == module.__name__]


_ANALYSES = functions_of(analyses)
_FUNCTIONS = functions_of(validators) + _ANALYSES
_ARGUMENTS = {
    "live": Liveness({}),
    "added": {},
    "marked": frozenset(),
    "constants": Constants({}, frozenset()),
    "assertions": {},
    "spilling": Spilling(Cover(), {}),
    "wished": None,
    "k": 4,
    "assignment": {},
    "analysis": None,
    "start": None,
}


def call(function, program, **changed):
    """With the program for each parameter that takes one."""
    needed = [
        name for name, each in inspect.signature(function).parameters.items() if each.default is each.empty
    ]
    return function(**{name: (_ARGUMENTS | changed).get(name, program) for name in needed})


@pytest.mark.parametrize("function", _FUNCTIONS)
def test_what_is_not_il_is_bad_input(function):
    for given, named in [
        (parse("return 1;", "while"), "not a While program"),
        ("1", "not str"),
        (Program(Block((), Return(Binary("!=", 1, 2)))), "no Binary operator '!='"),
        (Program(Block((), Return(Binary("+", 1, None)))), "expected an expression"),
    ]:
        with pytest.raises(InputError, match=named):
            call(function, given)


_SHAPES_ONLY = {
    *("alpha_equivalent", "reach", "no_unreachable_code", "variable_arguments", "flat", "no_slots"),
    *("slot_restriction", "register_count", "no_arguments"),
}


@pytest.mark.parametrize("function", [each for each in _FUNCTIONS if each.__name__ not in _SHAPES_ONLY])
def test_an_ill_formed_program_is_named_as_such(function):
    shared = Block((), Return(1))
    for program, problem in [
        (parse("g (1)"), "unknown function g"),
        (parse("fun g () = 1 in g (1)"), "g takes 0 arguments"),
        (Program(Block((), If("a", shared, shared))), "stands in two places"),
    ]:
        with pytest.raises(InputError if function in _ANALYSES else validators.Rejection, match=problem):
            call(function, program)


@pytest.mark.parametrize(
    ("function", "changed", "problem"),
    [
        (validators.live, {"live": {"f": {"a"}}}, "expected a Liveness, not dict"),
        (validators.coherent, {"live": Liveness({"f": ["a"]})}, "sets of variables"),
        (validators.const, {"constants": {}}, "expected Constants"),
        (validators.vopt, {"assertions": {"f": {"p": "a"}}}, "a constant in an assertion"),
        (validators.vopt, {"assertions": None}, "assertions by function"),
        (validators.spill, {"spilling": Spilling(Cover(), {"f": {"a"}})}, "expected a Cover"),
        (validators.register_count, {"k": "4"}, "number of registers"),
    ],
)
def test_an_annotation_of_the_wrong_kind_is_bad_input(function, changed, problem):
    with pytest.raises(InputError, match=problem):
        call(function, parse("1"), **changed)


@pytest.mark.parametrize(
    ("analysis", "text", "changed", "problem"),
    [
        (analyses.liveness, "fun f () = a in fun f () = b in f ()", {}, "`resolve`.*WF-FUN"),
        (analyses.constants, "let x = 1 in let x = extern e () in x", {}, "`rename-apart`.*x is bound twice"),
        (analyses.repair, "fun f () = a in f ()", {"live": live_ins(f="")}, "valid liveness.*LIVE-EXP"),
        (analyses.repair, "a + b * c", {"k": 2}, "at least 3"),
        (analyses.do_spill, "fun f (x) = x in f (1)", {}, "`eae`"),
        (analyses.do_spill, "a + A", {}, "A is named like a slot"),
        (analyses.do_spill, "fun f () = 1 in f ()", {}, "a cover for f"),
    ],
)
def test_an_analysis_says_which_form_it_needs(analysis, text, changed, problem):
    with pytest.raises(InputError, match=problem):
        call(analysis, parse(text), **changed)
