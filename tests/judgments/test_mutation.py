"""Damages the output of a phase at random. Whenever its row accepts it, brute force must find no difference.

Annotations of the input are damaged in `tests/theorems`, beside the theorem that says what they guarantee.
"""

import re
from dataclasses import replace
from functools import cache
from itertools import count, product
from random import Random

import pytest

import cotrace
from compiler.pipeline import BY_NAME, PHASES
from cotrace import Verdict
from oracles.judgments.rejection import Rejection
from oracles.judgments.table import VALIDATORS, Translation
from oracles.judgments.values import same_values, summary, terms
from oracles.relations import compare
from semantics.il.syntax import KEYWORDS
from semantics.languages import language_of, run_fast
from semantics.stages import Stage
from semantics.traces import Budget, Stimulus
from semantics.values import BINARY
from tests.compiler.test_optimizations import tangle
from tests.judgments.rejections import least_liveness

_K, _FUEL = 3, Budget(150)
_TOKEN = re.compile(r"[\w$]+|[-+*/<>=%&|^]+")
_TARGET = re.compile(r"(?:(?<=let )|(?<=op )|(?<=stack ))[\w$]+")
_COPY = re.compile(rf"({_TARGET.pattern}) = ([\w$]+)(?: in)?$", re.MULTILINE)
_OPERATION = re.compile(r"([\w$]+) ([-+*/<>%&|^]+|[<>]=) ([\w$]+)")
_KEYWORDS = {*KEYWORDS, "op", "getstack", "setstack", "label", "goto", "cond", "call", "return"}
_OPERATORS = list(BINARY)


def _move_a_line(random, text):
    """Or drop it, or repeat it."""
    lines = text.splitlines(keepends=True)
    index = random.randrange(len(lines))
    line = lines.pop(index)
    for _ in range(random.randrange(3)):
        lines.insert(max(0, index + random.randint(-2, 2)), line)
    return "".join(lines)


def _change_a_token(random, text):
    tokens = [match for match in _TOKEN.finditer(text) if match[0] not in _KEYWORDS]
    index = random.randrange(len(tokens))
    old = tokens[index]
    nearby = [match[0] for match in tokens[max(0, index - 12) : index + 12] if match[0] not in _OPERATORS]
    new = random.choice(_OPERATORS if old[0] in _OPERATORS else [*nearby, "0", "1"])
    return text[: old.start()] + new + text[old.end() :]


def _replaced(text, start, old, new, count):
    return text[:start] + re.sub(rf"(?<![\w$]){re.escape(old)}(?![\w$])", new, text[start:], count=count)


def _read_through_a_copy(random, text):
    """Right unless the copy is stale by then, which is what a validator must notice."""
    if copies := list(_COPY.finditer(text)):
        copy = random.choice(copies)
        return _replaced(text, copy.end(), *random.sample(copy.groups(), 2), random.randint(1, 2))
    return text


def _reuse_a_name(random, text):
    """From one assignment on, for a while or for good."""
    if len(targets := list(_TARGET.finditer(text))) > 1:
        old, new = random.sample(targets, 2)
        return _replaced(text, old.start(), old[0], new[0], random.choice([0, 0, 2, 3]))
    return text


def _swap_operands(random, text):
    if operations := list(_OPERATION.finditer(text)):
        found = random.choice(operations)
        op = random.choice([found[2], found[2].translate(str.maketrans("<>", "><"))])
        return f"{text[: found.start()]}{found[3]} {op} {found[1]}{text[found.end() :]}"
    return text


def _repeat_an_operation(random, text):
    """Somewhere else, and to no use. That is right unless it can get stuck there."""
    if (operations := list(_OPERATION.finditer(text))) and (lets := list(re.finditer(r"\blet ", text))):
        start = random.choice(lets).start()
        return f"{text[:start]}let unused = {random.choice(operations)[0]} in {text[start:]}"
    return text


_MUTATIONS = [
    *(_move_a_line, _change_a_token, _read_through_a_copy),
    *(_reuse_a_name, _swap_operands, _repeat_an_operation),
]


def _with_a_claim(random, stage, text):
    """Replaces a parameter by something else, and claims that the two are equal."""
    function = random.choice([each for each in stage.il.flow.functions if each.params])
    param = random.choice(function.params)
    other = random.choice([0, 1, *function.params, *stage.il.input_variables])
    start = text.index(")", text.index(f" {function.name} ("))
    field = "equations" if stage.assertions is None else "assertions"
    claims = dict(getattr(stage, field) or {})
    claims[function.name] = {**(claims.get(function.name) or {}), param: other}
    if field == "assertions" and type(other) is str:
        return stage, text
    return replace(stage, **{field: claims}), _replaced(text, start, param, str(other), random.randint(0, 2))


def _mutants(random, phase, stage):
    text, language = cotrace.show(stage.program), language_of(stage.program)
    claims = {"vopt", "same-values"} & set(phase.judgments) and any(
        function.params for function in stage.il.flow.functions
    )
    for _ in range(8):
        if claims and random.random() < 0.3:
            claiming, damaged = _with_a_claim(random, stage, text)
        else:
            claiming, damaged = stage, random.choice(_MUTATIONS)(random, text)
        try:
            mutant = cotrace.parse(damaged, language.suffix[1:])
        except cotrace.InputError:
            continue
        # The checker sees to the inputs and the language before it asks a validator.
        if damaged != text and mutant.inputs == stage.program.inputs and language_of(mutant) is language:
            yield replace(claiming, program=mutant, live=stage.live and least_liveness(mutant))


def _in_while(random, depth=2):
    def statement():
        value = f"{random.choice('abx')} {random.choice(_OPERATORS)} {random.choice('aby1')}"
        if depth and random.random() < 0.4:
            first, second = _in_while(random, depth - 1), _in_while(random, depth - 1)
            return random.choice(
                [f"if ({value}) {{{first}}} else {{{second}}}", f"while ({value}) {{{first}}}"]
            )
        return random.choice([f"a := {value};", f"b := {value};", "b := a;", "a := extern e (b);"])

    return " ".join(statement() for _ in range(random.randint(1, 3))) + random.choice([" return a;", ""])


@cache
def _compiled(seed, *, from_while):
    source = cotrace.parse(_in_while(Random(seed)), "while") if from_while else tangle(seed)
    return {"source": Stage(source)} | cotrace.stages(source, cotrace.Options(_K), stop_after="linear")


def _accepts(phase, before, after):
    try:
        for judgment in phase.judgments:
            VALIDATORS[judgment](Translation(before, after, _K))
    except Rejection:
        return False
    return True


def _differ(before, after, relation):
    """On every input from four values, or on 32 such inputs if there are more."""
    grid = list(product((0, 1, -1, 3), repeat=len(before.inputs)))
    for values in Random(0).sample(grid, min(32, len(grid))):
        stimulus = Stimulus(dict(zip(before.inputs, values, strict=True)), (0, 2, 1))
        traces = [run_fast(program, stimulus, _FUEL) for program in (before, after)]
        if compare(*traces, relation).verdict is Verdict.FAIL:
            return True
    return False


def _trials(phase):
    """Without end: the phase's input, a mutant of its output, and whether the row accepts that."""
    for seed in count():
        stages = _compiled(seed, from_while=phase is PHASES[0])
        before = list(stages.values())[list(stages).index(phase.name) - 1]
        for mutant in _mutants(Random(f"{phase.name}{seed}"), phase, stages[phase.name]):
            yield before.program, mutant.program, _accepts(phase, before, mutant)


@pytest.mark.parametrize(
    "name",
    [
        *("while-to-il", "resolve", "uce", "dve", "ssa", "rename-apart", "sccp", "inline", "renest"),
        *("value-numbering", "hoist", "dve-2", "spill", "assign", "parallel-moves", "linear"),
    ],
)
def test_an_accepted_mutant_has_the_same_traces(name):
    phase, accepted, harmful = BY_NAME[name], 0, 0
    for _, (before, mutant, passes) in zip(range(250), _trials(phase), strict=False):
        if passes:
            accepted += 1
            assert not _differ(before, mutant, phase.relation), cotrace.show(before) + cotrace.show(mutant)
        elif harmful < 10:
            harmful += _differ(before, mutant, phase.relation)
    assert harmful == 10
    assert accepted or name == "ssa"  # which leaves no freedom that these mutations use


def _trusting_equations(self, part, application, callee, args):
    part.applied.append(callee.name)


@pytest.mark.parametrize(
    ("owner", "name", "bug"),
    [
        (same_values, "_shares_risks", lambda taker, other: True),
        (summary.Summary, "has_passed", lambda self, risk, time: risk in self._spans),
        (summary.Summary, "_apply", _trusting_equations),
        (terms, "COMMUTATIVE", ("+", "*", "-")),
    ],
)
def test_a_bug_in_the_validator_is_noticed(owner, name, bug, monkeypatch):
    monkeypatch.setattr(owner, name, bug)
    phase = BY_NAME["hoist"]
    trials = zip(range(2000), _trials(phase), strict=False)
    assert any(passes and _differ(before, mutant, phase.relation) for _, (before, mutant, passes) in trials)
