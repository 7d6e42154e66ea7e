"""The generated programs that the property tests share, drawn and compiled once for each process."""

from dataclasses import replace
from functools import cache
from random import Random

import cotrace
from generators.drawing.batches import draw_cases
from oracles.relations import Verdict, compare
from oracles.running import Runner, hold_against
from semantics.il.program import Program
from semantics.il.rewriting import rewrite
from semantics.il.syntax import Block, If, Let
from semantics.languages import run_fast
from semantics.stages import Relation
from semantics.traces import Budget

_SEED, _BATCHES = 2018, 15
FUEL = 3_000
K = 3
"""Few enough registers that most programs spill."""


def _settled(case, random):
    """With most inputs and some conditions made constant, since the generators leave little code dead."""

    def in_block(block):
        end = block.end
        if isinstance(end, If) and random.random() < 0.3:
            return Block(block.bindings, If(random.randrange(2), end.then, end.otherwise))
        return block

    body = rewrite(case.program.body, in_block)
    fixed = [Let(name, case.stimuli[0].inputs[name]) for name in case.program.inputs if random.random() < 0.8]
    return replace(case, program=Program(Block((*fixed, *body.bindings), body.end), case.program.semantics))


@cache
def cases():
    drawn = [case for batch in range(_BATCHES) for case in draw_cases(_SEED, batch)]
    branching = [case for case in drawn if isinstance(case.program, Program) and "branch" in case.features]
    settled = [_settled(case, Random(index)) for index, case in enumerate(branching)]
    return Random(_SEED).sample(drawn + settled, len(drawn + settled))


@cache
def compiled():
    """Each case with its stages."""
    return [(case, cotrace.stages(case.program, cotrace.Options(K), stop_after="linear")) for case in cases()]


def after(phase):
    """For each case that passes through the phase: its output, the stimuli, and a seeded source of chance."""
    for index, (case, stages) in enumerate(compiled()):
        if phase in stages:
            yield stages[phase].program, case.stimuli, Random(index)


def input_of(phase, stages):
    names = list(stages)
    return stages[names[names.index(phase) - 1]].program


def read_as(program, semantics):
    return Program(program.body, semantics, program.locations)


def holds(validator, *arguments, **keywords):
    try:
        validator(*arguments, **keywords)
    except cotrace.validators.Rejection:
        return False
    return True


def comparisons(source, target, stimuli, relation=Relation.EQUIVALENCE):
    """For each stimulus, the target's trace and the verdict on it."""
    source, target = Runner(source), Runner(target)
    return [
        hold_against(source, source.run(each, Budget(FUEL)), target, each, relation, FUEL) for each in stimuli
    ]


def differ(source, target, stimuli):
    """Only for counting, so it does not wait for a run that is slow to end."""
    runs = ([run_fast(program, each, Budget(FUEL // 5)) for program in (source, target)] for each in stimuli)
    return any(compare(*pair, Relation.EQUIVALENCE).verdict is Verdict.FAIL for pair in runs)


def assert_agree(source, target, stimuli, relation=Relation.EQUIVALENCE):
    """Returns whether some run was conclusive, so that callers count only those."""
    results = [comparison for _, comparison in comparisons(source, target, stimuli, relation)]
    for verdict, reason in results:
        assert verdict is not Verdict.FAIL, f"{reason}\n{cotrace.show(source)}\n{cotrace.show(target)}"
    return any(verdict is Verdict.PASS for verdict, _ in results)
