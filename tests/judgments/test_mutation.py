"""Damages the output of a phase at random. Whenever the validators accept it, the traces must agree.

Annotations are damaged in `tests/theorems`, beside the theorem that says what they guarantee.
"""

import re
from random import Random

import pytest

import cotrace
from cotrace import Verdict, analyses, validators
from semantics.il.syntax import KEYWORDS
from semantics.languages import Language, language_of
from semantics.stages import Relation
from tests.theorems.samples import comparisons, compiled, differ, holds, input_of

_ENOUGH = 60
_TOKEN = re.compile(r"[\w$]+|[-+*/<>=]+")
_TARGET = re.compile(r"(?:(?<=let )|(?<=op )|(?<=stack ))[\w$]+")
_COPY = re.compile(rf"({_TARGET.pattern}) = ([\w$]+)(?: in)?$", re.MULTILINE)
_KEYWORDS = {*KEYWORDS, "op", "getstack", "setstack", "label", "goto", "cond", "call", "return"}
_OPERATORS = ["+", "-", "*", "/", "<", "<=", ">", ">=", "="]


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


_MUTATIONS = [_move_a_line, _change_a_token, _read_through_a_copy, _reuse_a_name]


def _mutants(random, program):
    """More of a small program: they cost less."""
    text = cotrace.show(program)
    for _ in range(min(40, 350 // program.size)):
        try:
            mutant = cotrace.parse(random.choice(_MUTATIONS)(random, text), language_of(program).suffix[1:])
        except cotrace.InputError:
            continue
        # The checker sees to the inputs and the language before it asks a validator.
        alike = mutant.inputs == program.inputs and language_of(mutant) is language_of(program)
        if alike and cotrace.show(mutant) != text and holds(validators.well_formed, mutant):
            yield mutant


def _alpha(before, mutant, stage):
    validators.alpha_equivalent(before, mutant)


def _vopt(before, mutant, stage):
    validators.renamed_apart(mutant)
    validators.vopt(before, mutant, stage.assertions)


def _same_reads(before, mutant, stage):
    validators.same_reads(before, mutant)
    if language_of(mutant) is Language.IL_F:
        validators.coherent(mutant, analyses.liveness(mutant))


@pytest.mark.parametrize(
    ("phase", "validator"),
    [
        ("rename-apart", _alpha),
        ("copy-prop", _vopt),
        ("sccp", _vopt),
        ("spill", _same_reads),
        ("assign", _same_reads),
        ("parallel-moves", _same_reads),
        ("linear", _same_reads),
    ],
)
def test_an_accepted_mutant_has_the_same_traces(phase, validator):
    accepted = harmful = 0
    for index, (case, stages) in enumerate(compiled()):
        if accepted >= _ENOUGH and harmful >= _ENOUGH:
            break
        before, stage = input_of(phase, stages), stages[phase]
        for mutant in _mutants(Random(index), stage.program):
            if not holds(validator, before, mutant, stage):
                harmful += harmful < _ENOUGH and differ(before, mutant, case.stimuli)
                continue
            accepted += 1
            results = comparisons(before, mutant, case.stimuli, Relation.REFINEMENT)
            for stimulus, (trace, comparison) in zip(case.stimuli, results, strict=True):
                if comparison.verdict is Verdict.FAIL:
                    # The one fault that same-reads leaves to the traces is an unused copy of nothing.
                    assert validator is _same_reads and trace.reason.endswith("is undefined"), cotrace.show(
                        mutant
                    )
                    expected = cotrace.run(before, stimulus.inputs, stimulus.replies, fuel=10_000).events
                    assert trace.events == expected[: len(trace.events)]
    assert accepted >= _ENOUGH and harmful >= _ENOUGH
