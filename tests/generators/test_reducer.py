from statistics import median
from time import monotonic, sleep

import pytest

from generators.reduction.reducer import reduce, reduce_stimulus
from generators.trees.watching import expressions_in
from semantics.expressions import operators_needed
from semantics.il.syntax import Fun
from semantics.languages import Language, format_program, language_of, parse_program, run_fast
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import Operators
from semantics.while_.syntax import While, WhileProgram
from semantics.while_.system import RAN_OFF_THE_END
from tests.generators.wrong_passes import RULES, WRONG_PASSES, exposes

HALVING = exposes(WRONG_PASSES[RULES[0]])


def _reduced(program, stimulus, still_fails):
    """The result and the number of questions, having checked what is promised of each question."""
    asked, progress = [], [(program, stimulus)]

    def checked(candidate, its_stimulus):
        text = format_program(candidate)
        parsed = parse_program(text, language_of(candidate).suffix, to_compile=True)
        assert tuple(sorted(its_stimulus.inputs)) == parsed.inputs == candidate.inputs
        assert len(set(candidate.statements())) == candidate.size
        asked.append((text, repr(its_stimulus)))
        return still_fails(candidate, its_stimulus)

    result = reduce(program, stimulus, checked, seconds=60, on_progress=lambda *case: progress.append(case))
    assert len(set(asked)) == len(asked)
    sizes = [each.size for each, _ in progress]
    assert sizes == sorted(sizes, reverse=True)
    assert progress[-1] == result
    assert still_fails(*result)
    return *result, len(asked)


def test_wrong_passes_reduce_to_a_few_statements_in_a_few_questions(exposing):
    results = {name: _reduced(*exposing(name), exposes(wrong)) for name, wrong in WRONG_PASSES.items()}
    sizes = {name: program.size for name, (program, _, _) in results.items()}
    assert {rule: sizes[rule] for rule in RULES} == dict.fromkeys(RULES, 1)
    assert max(sizes.values()) <= 7
    assert median(size for name, size in sizes.items() if name not in RULES) <= 4
    assert median(questions for _, _, questions in results.values()) < 50


def test_one_cause_gives_one_text(sample):
    failing = [(case.program, stimulus) for case in sample[:300] for stimulus in case.stimuli]
    failing = [case for case in failing if language_of(case[0]) is Language.IL_I and HALVING(*case)]
    results = [_reduced(*case, HALVING) for case in failing]
    assert len(results) > 1
    assert {format_program(program) for program, _, _ in results} == {"// semantics: imperative\nx / 2\n"}


def test_reduction_is_deterministic(exposing):
    name = "pass arguments in sequence"
    first, second = (_reduced(*exposing(name), exposes(WRONG_PASSES[name])) for _ in range(2))
    assert (format_program(first[0]), *first[1:]) == (format_program(second[0]), *second[1:])


def _has_nested_loop(program, _):
    loops = [each for each in program.statements() if type(each) is While]
    return any(type(inner) is While for loop in loops for inner in loop.body)


def _runs_off(program, stimulus):
    trace = run_fast(program, stimulus, Budget(2_000))
    return trace.reason == RAN_OFF_THE_END and bool(trace.events)


def _has_large_group(program, _):
    return any(type(each) is Fun and len(each.functions) > 2 for each in program.statements())


def _diverges(program, stimulus):
    return run_fast(program, stimulus, Budget(2_000)).outcome is Outcome.DIVERGES


def _has_many_inputs(program, _):
    return len(program.inputs) > 8


@pytest.mark.parametrize(
    ("fails", "size"),
    [(_has_nested_loop, 2), (_runs_off, 1), (_has_large_group, 5), (_diverges, 3), (_has_many_inputs, 1)],
)
def test_failures_of_other_kinds(sample, fails, size):
    failing = [(case.program, case.stimuli[0]) for case in sample if fails(case.program, case.stimuli[0])]
    assert median(_reduced(*case, fails)[0].size for case in failing[:5]) <= size


def test_a_name_that_matters_stays():
    program = parse_program("let Big = other + 1 in let r = extern print (Big, 5) in Big * r")

    def has_capital(candidate, _):
        return "Big" in candidate.variable_names()

    assert format_program(_reduced(program, Stimulus({"other": 3}), has_capital)[0]).endswith("\nBig\n")


def test_a_keyword_of_il_is_renamed_on_the_way_from_while():
    program = parse_program(
        "a := extern put (fun); b := extern put (); c := extern put (); return 0;", ".while"
    )

    def passes_on_an_input(candidate, stimulus):
        events = run_fast(candidate, stimulus, Budget(100)).events
        return len(events) == 3 and "fun" in candidate.inputs

    assert _reduced(program, Stimulus({"fun": 1}), passes_on_an_input)[0].inputs == ("fun",)


@pytest.mark.parametrize(
    ("name", "text", "size"),
    [
        (
            "merge similar branches",
            "if 0 then let a = x in let b = extern put (y * z, a) in y + z"
            " else let a = x + 1 in let b = extern put (y * z, a) in y + z",
            3,
        ),
        (
            "forget closures",
            "// semantics: functional\n"
            "fun f (a) = if a then fun g (x) = let b = extern put (x) in f (a / 2) in g (x - y)"
            " else 0 in f (z)",
            7,
        ),
    ],
)
def test_what_no_single_step_reduces(name, text, size):
    stimulus = Stimulus({"x": 0, "y": 1, "z": 2})
    assert _reduced(parse_program(text), stimulus, exposes(WRONG_PASSES[name]))[0].size <= size


def test_equal_numbers_shrink_together():
    fails = exposes(WRONG_PASSES["c < x => x <= c"])
    program, stimulus, _ = _reduced(parse_program("4321 < y"), Stimulus({"y": 4321}), fails)
    assert (format_program(program).splitlines()[-1], stimulus) == ("0 < x", Stimulus({"x": 0}))


@pytest.mark.usefixtures("deep")
@pytest.mark.parametrize(
    ("suffix", "filler", "fault", "ending"),
    [
        (".il", "let x = x + 2 in\n" * 10_000, "let x = x / 2 in\n", "x"),
        (".while", "if (x < 5) { x := x - 2; }\n" * 1_000, "x := x / 2;\n", "return x;"),
    ],
    ids=["20,000 lets", "2,000 conditionals"],
)
def test_a_large_file(suffix, filler, fault, ending):
    program = parse_program(filler + fault + filler + ending, suffix)
    reduced, _ = reduce(program, Stimulus({"x": -100_001}), HALVING, seconds=120)
    assert reduced.size == 1
    assert isinstance(reduced, WhileProgram) == (suffix == ".while")


def test_the_best_so_far_is_left_when_time_is_up(exposing):
    program, stimulus = exposing(RULES[0])

    def slowly(*case):
        sleep(0.05)
        return HALVING(*case)

    start = monotonic()
    result = reduce(program, stimulus, slowly, seconds=0.3)
    assert monotonic() - start < 1.2
    assert HALVING(*result)
    assert reduce(program, stimulus, slowly, seconds=0) == (program, stimulus)


def test_exceptions_of_the_callbacks_get_through(exposing):
    def interrupt(*_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        reduce(*exposing(RULES[0]), interrupt, seconds=10)
    with pytest.raises(InterruptedError):
        reduce(*exposing(RULES[0]), HALVING, seconds=10, on_progress=interrupt)


def test_a_stimulus_alone():
    asked = []

    def fails(stimulus):
        asked.append(repr(stimulus))
        return stimulus.inputs["x"] > 1000 and stimulus.reply(1) < 0

    start = Stimulus({"x": 123_456_789, "y": -77}, (5, -900, 7, 8))
    assert reduce_stimulus(start, fails, seconds=10) == Stimulus({"x": 1024, "y": 0}, (0, -1))
    assert len(set(asked)) == len(asked)
    assert reduce_stimulus(start, fails, seconds=0) == start


@pytest.mark.parametrize("questions", [0, 1, 7, 20])
def test_a_budget_of_questions_is_kept_and_repeats(sample, questions):
    case = next(case for case in sample if case.program.size > 60)

    def run():
        asked = []

        def is_large(program, _):
            asked.append(format_program(program))
            return program.size > 30

        reduce(case.program, case.stimuli[0], is_large, questions=questions)
        return asked

    assert questions - 1 <= len(run()) <= questions
    assert run() == run()


def test_a_call_that_must_stay_huge_takes_few_questions():
    def is_huge(program, _):
        return any(len(getattr(each, "args", ())) > 1_000 for each in program.statements())

    text = f"let a = x + 1 in if a then let r = extern put ({'a, y, ' * 550}x) in r + y else y"
    program, _, questions = _reduced(parse_program(text), Stimulus({"x": 1, "y": 2}), is_huge)
    assert program.size == 2
    assert questions < 500


def test_no_operator_beyond_lvc_is_introduced(sample):
    def calls_twice(program, stimulus):
        assert operators_needed(expressions_in(program)) is Operators.LVC
        return len(run_fast(program, stimulus, Budget(2_000)).events) > 1

    failing = [(case.program, case.stimuli[0]) for case in sample[:20]]
    assert max(_reduced(*case, calls_twice)[0].size for case in failing if calls_twice(*case)) <= 4


@pytest.mark.parametrize(
    "body",
    [
        "let b = x in let x = 0 in let c = extern put (b) in f (a - 1)",
        "if x then let b = extern put () in let x = 0 in f (a - 1) else 0",
    ],
)
def test_a_loop_shows_its_fault_in_its_result(body):
    program = parse_program(f"// semantics: functional\nfun f (a) = if a then {body} else 0 in f (2)")
    assert _reduced(program, Stimulus({"x": 1}), exposes(WRONG_PASSES["forget closures"]))[0].size <= 6
