"""Each judgment of each row has a fault that nothing else in the row catches, and that no run shows."""

from dataclasses import replace
from itertools import pairwise

import pytest

from compiler.pipeline import BY_NAME, PHASES
from cotrace import Options, parse
from cotrace.analyses import Constants, Spilling
from cotrace.il import Block, Fun, Function, If, Program, Return
from oracles.checking import Checker
from oracles.failures import Kind
from oracles.judgments.table import decides
from semantics.languages import Language
from semantics.linear.syntax import Label
from semantics.stages import Judgment, Phase, Relation, Stage
from semantics.traces import Stimulus
from tests.judgments.rejections import cover, least_liveness, live_ins

VALUES = "inline renest eae flatten value-numbering fuse-compares hoist"
JOIN = "fun j () = b in if b then j () else j ()"
SPLIT = "if b then fun {0} () = b in {0} () else fun {1} () = b in {1} ()"
BOTH = "if b then let x = 1 in x else let {0} = 2 in {0}"
STALE = "fun j () = b in let {} = 1 in j ()"
LATE = "let x = b + 1 in fun j () = x in j ()"
CHAIN = "let x = b + 1 in let y = x + 1 in let z = y + 1 in z"
CROWD = "let x = b + 1 in let y = b + 2 in let z = b + 3 in let x2 = x + y in let y2 = z + b in x2 + y2"
LINEAR = "inputs (r3)  cond r3 = 0 goto done  op r3 = {}  return  label done  op r3 = 0  return"


def with_a_shared_block(program):
    shared = Block((), Return(1))
    junk = Fun((Function("junk", (), Block((), If(1, shared, shared))),))
    return program.with_body(Block((junk, *program.body.bindings), program.body.end))


def with_a_label_twice(program):
    return replace(program, code=(*program.code, Label("twice"), Label("twice"), program.code[-1]))


# The judgment, its rows, the phase's input, its faulty output if that differs, and faulty annotations.
# fmt: off
FAULTS = [
    ("same-reads", "while-to-il", "if (r3) { return 42; } return 0;", "43", {}),
    ("same-reads", "spill parallel-moves", "42", "43", {}),
    ("same-reads", "linear", "42", LINEAR.format(43), {}),
    ("alpha-equivalent", "resolve rename-apart rename-registers", "42", "43", {}),
    ("alpha-equivalent", "resolve", STALE.format("b"), STALE.format("c"), {}),
    ("alpha-by-kind", "rename-apart-2 assign", "42", "43", {}),
    ("alpha-by-kind", "rename-apart-2 assign", "let x = b + 1 in x", "let X = b + 1 in X", {}),
    ("same-reachable-code", "uce uce-2", "42", "43", {}),
    ("same-live-code", "dve dve-2", "42", "43", {}),
    ("same-code", "ssa ssa-2", "42", "43", {}),
    ("vopt", "copy-prop sccp", "42", "43", {}),
    ("vopt", "copy-prop sccp", "1 / 0", "1", {}),
    ("same-values", VALUES, "42", "43", {}),

    ("well-formed", "while-to-il", "if (r3) { return 42; } return 0;", with_a_shared_block, {}),
    ("well-formed", "linear", "42", with_a_label_twice, {}),
    ("resolved", "resolve assign", SPLIT.format("f", "g"), SPLIT.format("f", "f"), {}),
    ("resolved", "uce dve ssa spill ssa-2 parallel-moves", JOIN, SPLIT.format("j", "j"), {}),
    ("renamed-apart", "rename-apart rename-registers rename-apart-2", BOTH.format("y"), BOTH.format("x"), {}),
    ("renamed-apart", "copy-prop sccp " + VALUES,
        "if b then let y = b in 0 else b", "if b then let y = b in 0 else y", {}),
    ("renamed-apart", "uce-2 dve-2", LATE, "fun j () = x in let x = b + 1 in j ()", {}),
    ("noUC", "uce uce-2", "fun j () = 1 in 0", None, {}),
    ("coh", "ssa ssa-2", "let b = 1 in fun j () = b in j ()", STALE.format("b"), {}),
    ("coh", "assign", STALE.format("c"), STALE.format("b"), {}),
    ("variable-arguments", "eae", "fun j (x) = x in j (b + 1)", None, {}),
    ("flat", "flatten value-numbering fuse-compares hoist", "let x = b * b in x + 1", "b * b + 1", {}),
    ("no-slots", "rename-registers", "let X = b in X", None, {}),
    ("slotRes", "spill parallel-moves", "let x = b + 1 in x", "let X = b + 1 in X", {}),
    ("pressure", "spill", CROWD, None, {}),
    ("register-count", "assign parallel-moves", CHAIN, None, {}),
    ("no-arguments", "parallel-moves", "fun j (b) = b in j (b)", None, {}),

    ("reach", "uce uce-2", "42", None, {"reachable": frozenset()}),
    ("tlive", "dve dve-2", JOIN, None, {"input_live": live_ins(j="")}),
    ("live", "dve ssa dve-2 spill ssa-2 assign", JOIN, None, {"live": live_ins(j="")}),
    ("ap", "ssa ssa-2", "fun j () = b in j ()", "fun j (r3) = b in j (r3)",
        {"added_parameters": {"j": ("r3",)}}),
    ("const", "sccp", "42", None, {"constants": Constants({}, frozenset())}),
    ("spill_k", "spill", "42", None, {"spilling": Spilling(cover(), {})}),
    ("inj", "assign", "b", None, {"assignment": {"b": "r3"}}),
]
# fmt: on
CASES = [(row, judgment, *rest) for judgment, rows, *rest in FAULTS for row in rows.split()]


def guarded(text, language, locations=None):
    """IL is put where no run goes."""
    if language in (Language.WHILE, Language.LINEAR):
        return parse(text, language.suffix[1:])
    semantics = "functional" if language is Language.IL_F else "imperative"
    return Program(parse(f"if r3 then {text} else 0").body, semantics, locations)


@pytest.mark.parametrize(
    ("row", "judgment", "source", "target", "annotations"), CASES, ids=[" ".join(case[:2]) for case in CASES]
)
def test_only_this_judgment_catches_the_fault(row, judgment, source, target, annotations):
    phase = BY_NAME[row]
    reads = Language.WHILE if phase is PHASES[0] else PHASES[PHASES.index(phase) - 1].writes
    program = guarded(source, reads)

    def faulty(stage, options):
        right = phase.run(stage, options)
        locations = {name: name for name in program.inputs}
        output = (
            target(right.program) if callable(target) else guarded(target or source, phase.writes, locations)
        )
        return replace(right, **{"program": output, "live": least_liveness(output)} | annotations)

    def failure(judgments):
        prepare = Phase("", lambda *_: Stage(program, least_liveness(program)), reads, Relation.EQUIVALENCE)
        checker = Checker(Options(3), [Stimulus(dict.fromkeys(program.inputs, 0))], 100)
        return checker.check(program, [prepare, phase._replace(run=faulty, judgments=judgments)]).failure

    found = failure(phase.judgments)
    assert found and (found.phase, found.kind) == (row, Kind.INVALID)
    assert found.message.startswith(f"{judgment}: ")
    assert failure(tuple(each for each in phase.judgments if each != judgment)) is None


def test_every_judgment_of_every_row_has_its_fault():
    assert {case[:2] for case in CASES} == {(row.name, each) for row in PHASES for each in row.judgments}


def test_every_row_up_to_linear_decides():
    assert [phase.name for phase in PHASES if not decides(phase)] == ["ppc"]


@pytest.mark.parametrize(
    ("row", "without"),
    [
        *[(row, judgment) for row, judgment, _, target, _ in CASES if target in ("43", LINEAR.format(43))],
        *[("ssa", "coh"), ("ssa", "live"), ("dve", "live"), ("uce", "resolved"), ("uce-2", "renamed-apart")],
        *[("sccp", "renamed-apart"), ("hoist", "renamed-apart"), ("linear", "well-formed")],
    ],
)
def test_a_row_does_not_decide_without_its_tie_or_a_premise_of_that(row, without):
    phase = BY_NAME[row]
    assert not decides(phase._replace(judgments=tuple(each for each in phase.judgments if each != without)))


def test_dropping_dead_code_shows_only_refinement():
    assert not decides(BY_NAME["dve"]._replace(relation=Relation.EQUIVALENCE))


def test_each_row_is_given_the_input_that_its_tie_assumes():
    for earlier, phase in pairwise(PHASES):
        shown, ties = set(earlier.judgments), set(phase.judgments)
        apart = Judgment.RENAMED_APART in shown
        if ties & {Judgment.VOPT, Judgment.SAME_VALUES}:
            assert apart, phase.name
        if ties & {"same-reads", "same-code", "same-live-code", "same-reachable-code"}:
            assert apart or Judgment.RESOLVED in shown, phase.name
            assert apart or earlier.writes is Language.IL_I or shown >= {"live", "coh"}, phase.name
        if Judgment.SAME_READS in ties:
            assert apart or shown & {Judgment.LIVE, Judgment.SAME_READS}, phase.name
