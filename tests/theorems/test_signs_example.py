"""`examples/signs.py` against real runs."""

import runpy
import subprocess
import sys
from itertools import product
from pathlib import Path

from cotrace.analyses import sparse
from cotrace.il import Binary, Unary
from semantics.il.system import ILSystem
from semantics.systems import External, Final
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, UNARY, Stuck
from tests.theorems.figures import value_of
from tests.theorems.samples import after

EXAMPLE = Path(__file__).parents[2] / "examples" / "signs.py"
SIGNS = runpy.run_path(str(EXAMPLE))["Signs"]()


def sign(value):
    return "-" if value < 0 else "+" if value else "0"


def test_every_operator_is_sound_where_it_wraps():
    edges = [MIN_VALUE, MIN_VALUE + 1, -65536, -2, -1, 0, 1, 2, 65536, MAX_VALUE]
    expressions = [Binary(*each) for each in product(BINARY, edges, edges)]
    for expr in expressions + [Unary(*each) for each in product(UNARY, edges)]:
        value = value_of(expr)
        assert value is None or sign(value) in SIGNS.value(expr, {}), expr


def _states(program, stimulus):
    system, calls = ILSystem(program), 0
    state = system.start(stimulus.inputs)
    for _ in range(200):
        yield state
        try:
            step = system.step(state)
        except Stuck:
            return
        if isinstance(step, Final):
            return
        state = step.resume(stimulus.reply(calls)) if isinstance(step, External) else step.state
        calls += isinstance(step, External)


def test_runs_stay_within_the_signs_and_the_reached_blocks():
    informative = 0
    for program, stimuli, _ in after("rename-apart"):
        facts, reached = sparse(program, SIGNS)
        states = [state for stimulus in stimuli for state in _states(program, stimulus)]
        assert reached.issuperset(state.block for state in states)
        seen = {(name, sign(value)) for state in states for name, value in state.environment.items()}
        assert all(observed in facts[name] for name, observed in seen)
        informative += sum(facts[name] != SIGNS.top for name, _ in seen)
    assert informative > 1000


def test_as_a_script(tmp_path):
    source = tmp_path / "halve.il"
    source.write_text(
        "fun f (x) = if a < x then f (x / 2) else let y = 0 - x in let z = x + 1 in y * z in f (9)"
    )
    result = subprocess.run([sys.executable, EXAMPLE, source], capture_output=True, text=True, check=True)
    assert result.stdout.splitlines()[-4:] == ["// a: - 0 +", "// x: 0 +", "// y: - 0", "// z: - 0 +"]
    assert len(EXAMPLE.read_text().splitlines()) < 60
