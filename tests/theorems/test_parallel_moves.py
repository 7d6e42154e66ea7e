"""§13.5: parallel moves, alone and in whole programs."""

import re
from collections import Counter
from itertools import product

import pytest

import cotrace
from compiler.allocation.moves import CYCLE_SLOT, REGISTER_SLOT, lower
from cotrace.il import is_slot
from semantics.abi import ALLOCATABLE, MAX_REGISTER_BOUND, MIN_REGISTER_BOUND
from semantics.stages import SPILLERS
from tests.theorems.samples import assert_agree, cases, compiled


def _assert_lowered(moves, registers, live):
    """Runs the assignments with only `live` defined. Returns the case of §13.5.2 that they show."""
    sequence = lower(moves, registers, live)
    state = {name: name for name in live}
    for target, source in sequence:
        assert source in state and not (is_slot(target) and is_slot(source)), (moves, live, sequence)
        state[target] = state[source]
    expected = {name: name for name in live} | moves
    assert expected.items() <= state.items(), (moves, live, sequence)
    assert state.keys() <= {*expected, *registers, CYCLE_SLOT, REGISTER_SLOT}, (moves, live, sequence)
    if REGISTER_SLOT in state:
        return "b" if live.isdisjoint([sequence[-1][0]]) else "c"
    between_slots = any(
        is_slot(target) and is_slot(source) for target, source in moves.items() if target != source
    )
    return "a" if between_slots else "direct"


@pytest.mark.parametrize("free", [0, 1, 2])
def test_theorem_13_16_every_move_among_five_locations(free):
    """A location that is no target either outlives the move or, if it is not read, is as good as absent."""
    seen = Counter()
    for size in range(1, 6):
        for count in range(0 if free else 1, size + 1):
            locations = [*ALLOCATABLE[:count], *[f"S{index}" for index in range(size - count)]]
            for sources in product([None, *locations], repeat=size):
                moves = {target: source for target, source in zip(locations, sources, strict=True) if source}
                live = {*moves.values(), *[name for name in locations if name not in moves]}
                seen[_assert_lowered(moves, ALLOCATABLE[: count + free], live)] += 1
    assert seen.keys() == ({"direct", "a"} if free else {"direct", "b", "c"})
    assert min(seen.values()) > 1000


def test_theorem_13_16_in_programs():
    moved = 0
    for case, stages in compiled():
        before, after = stages["assign"].il, stages["parallel-moves"].il
        moved += assert_agree(before, after, case.stimuli) and after.size > before.size
    assert moved > 50


_REGISTER, _SLOT = r"r\d+", r"[A-Z]\w*"
_ATOM = rf"(?:{_REGISTER}|-?\d+|\(-?\d+\))"
_OPERATION = rf"(?:[-!?]?{_ATOM}|{_ATOM} [-+*/<>=]+ {_ATOM})"
_PASSED = rf"(?:{_ATOM}|{_SLOT})"
_LINES = [
    rf"let {_SLOT} = {_REGISTER} in",
    rf"let {_REGISTER} = (?:{_SLOT}|{_OPERATION}|extern \S+ \((?:{_PASSED}(?:, {_PASSED})*)?\)) in",
    rf"if {_OPERATION} then",
    _OPERATION,
]
_CONTROL = r"(?:fun|and) \S+ \(\) =|\S+ \(\)|in|else"


@pytest.mark.parametrize("spiller", SPILLERS)
def test_the_printed_program_obeys_k_and_the_slot_restriction_and_passes_nothing(spiller):
    crowded = [case for case in cases() if "over 26 live values" in case.features]
    for k in range(MIN_REGISTER_BOUND, MAX_REGISTER_BOUND + 1):
        most = 0
        for case in [*crowded[k % 2 :: 2][:3], *cases()[k::60]]:
            text = cotrace.show(
                cotrace.compile(case.program, cotrace.Options(k, spiller), stop_after="parallel-moves")
            )
            registers = set()
            for line in map(str.strip, text.splitlines()):
                if line.startswith("//"):
                    registers.update(re.findall(rf"-> ({_REGISTER})", line))
                elif not re.fullmatch(_CONTROL, line):
                    assert re.fullmatch("|".join(_LINES), line), line
                    registers.update(re.findall(rf"\b{_REGISTER}\b", re.sub(r"extern \S+", "", line)))
            assert len(registers) <= k and registers <= set(ALLOCATABLE), text
            most = max(most, len(registers))
        # `simple` keeps everything in memory, so only the others press against the bound.
        assert most == k or (spiller in ("simple", "random") and most >= 2)
