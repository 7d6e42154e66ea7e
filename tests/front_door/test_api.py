"""The public Python API, which is a promise."""

import pytest
from hypothesis import given, settings

import cotrace
from cotrace import analyses, il, validators


def test_the_names_on_offer():
    assert set(cotrace.__all__) >= {
        *("analyze", "check", "compile", "emit_c", "equiv", "fuzz", "generate", "load", "parse", "phases"),
        *(
            "reduce",
            "replay",
            "run",
            "show",
            "stages",
            "Analysis",
            "CCompiler",
            "Campaign",
            "Event",
            "Finding",
        ),
        *("InputError", "Options", "Outcome", "Pass", "Proof", "Report", "Trace", "Verdict"),
    }
    for module in (cotrace, il, analyses):
        assert all(getattr(module, name) is not None for name in module.__all__)
    with pytest.raises(AttributeError):
        _ = cotrace.nothing


def test_from_text_to_a_verdict():
    program = cotrace.parse("let y = extern get (x) in y - x")
    assert cotrace.run(program, {"x": 2}, [7]).lines() == ["get(2) -> 7", "result 5"]
    assert cotrace.equiv(program, cotrace.compile(program)).verdict is cotrace.Verdict.PASS
    swapping = cotrace.Pass(lambda given: cotrace.show(given).replace("y - x", "x - y"))
    assert cotrace.reduce(program, swapping).phase == "custom"
    assert cotrace.reduce(program) is None


def test_a_pass_cannot_spoil_its_input_by_changing_it_in_place():
    def in_place(program):
        program.body.end.value = 0
        return program

    assert cotrace.check(cotrace.parse("x + 1"), cotrace.Pass(in_place)).verdict == "fail"


def test_a_rejection_names_rule_place_and_variables():
    with pytest.raises(validators.Rejection) as caught:
        validators.renamed_apart(cotrace.parse("let a = 1 in let a = 2 in a"))
    assert (caught.value.rule, caught.value.variables) == ("APART-LET", ("a",))
    assert caught.value.place == "line 3, `let a = 2 in`"


@pytest.mark.parametrize(
    "misuse",
    [
        lambda program: cotrace.run(program, {"x": 2**32}),
        lambda program: cotrace.run(program, fuel=-1),
        lambda program: cotrace.compile(program, cotrace.Options(k=1)),
        lambda program: cotrace.compile(program, cotrace.Options(spiller="best")),
        lambda program: cotrace.compile(cotrace.compile(program)),
        lambda program: cotrace.check(program, lambda given: given),
        lambda program: cotrace.check(cotrace.parse("f ()")),
        lambda program: cotrace.equiv(program, program, relation="close"),
        lambda program: cotrace.parse("x", semantics="lazy"),
        lambda program: cotrace.fuzz(languages=["C"]),
        lambda program: cotrace.fuzz(programs=0),
        lambda program: cotrace.generate(-1),
        lambda program: cotrace.run("x"),
    ],
)
def test_misuse_raises_input_error(misuse):
    with pytest.raises(cotrace.InputError):
        misuse(cotrace.parse("x"))


def test_the_liveness_analysis_takes_the_semantics_as_text():
    program = cotrace.parse("fun g () = d in fun f () = g () in 1")
    assert analyses.liveness(program, "functional").functions["f"] == set()
    assert analyses.liveness(program, "imperative").functions["f"] == {"d"}


def test_a_spiller_may_say_nothing():
    options = cotrace.Options(2, lambda program, live, k: None)
    assert cotrace.check(cotrace.parse("(a * b + c * d) * (a - d)"), options=options).verdict == "pass"


def test_a_deep_program_can_be_looked_at_outside_our_functions():
    program = cotrace.parse("if x then " * 5000 + "y" + " else 1" * 5000, semantics="functional")
    assert (program.size, program.inputs) == (10_001, ("x", "y"))


@settings(max_examples=10)
@given(cotrace.cases(["While"]))
def test_the_strategy_gives_programs_with_their_inputs(case):
    assert cotrace.parse(cotrace.show(case.program), "while").inputs == tuple(case.stimuli[0].inputs)


def test_a_node_may_stand_in_two_places():
    shared = il.Apply("f", ())
    arms = [il.Block((il.Fun((il.Function("f", (), il.Block((), il.Return(n))),)),), shared) for n in (1, 2)]
    program = il.Program(il.Block((), il.If("x", *arms)))
    for runnable in (program, cotrace.compile(program)):
        assert [cotrace.run(runnable, {"x": x}).value for x in (1, 0)] == [1, 2]


def test_keywords_may_be_spelled_as_the_flags_are():
    def texts(**keywords):
        return [cotrace.show(case.program) for case in cotrace.generate(3, **keywords)]

    assert texts(language="imperative") == texts(languages=["IL/I"]) == texts(languages="imperative")
    assert texts(language="il", semantics="functional") == texts(language="IL/F")
    program = cotrace.parse("(a - b) * (c + d)")
    assert cotrace.show(cotrace.compile(program, k=2)) == cotrace.show(
        cotrace.compile(program, cotrace.Options(2))
    )
    report = cotrace.check(program, pass_command="sed 's/ - / + /'", after="eae", k=3, reduce_seconds=0)
    assert (report.findings[0].needs, report.findings[0].k) == ("pass after eae", 3)
    assert cotrace.fuzz(programs=2, language="while", exitfirst=True, n=1).languages == {"While": 2}
    with pytest.raises(cotrace.InputError, match="not both"):
        texts(language="while", languages=["While"])
    with pytest.raises(TypeError):
        texts(tongue="while")


def test_assert_refines_shows_the_run_that_differs():
    source = cotrace.parse("x - y < 0")
    cotrace.assert_refines(source, "0 > x - y")
    cotrace.assert_refines(source, "x < y", inputs={"x": 1, "y": 2})
    with pytest.raises(AssertionError, match=r"(?s)\+ x < y.*result"):
        cotrace.assert_refines(source, cotrace.parse("x < y").body)
    with pytest.raises(AssertionError, match="found None"):
        cotrace.assert_refines(source, il.Block((), il.Return(None)))
    with pytest.raises(AssertionError, match="inconclusive"):
        cotrace.assert_refines(
            cotrace.parse("fun f (i) = f (i + 1) in f (0)"), "fun f (i) = f (i + 2) in f (0)"
        )
