import os
import subprocess
import sys
from collections import Counter
from hashlib import sha256
from itertools import islice
from pathlib import Path
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture.data import ConjectureData

from generators.drawing.batches import BATCH_SIZE, _draws, draw_case, draw_cases
from semantics.languages import format_program

DIGEST = """
from hashlib import sha256
from generators.drawing.batches import draw_cases
from semantics.languages import format_program
cases = [case for batch in range(4) for case in draw_cases(7, batch)]
print(sha256(repr([(format_program(case.program), case.stimuli) for case in cases]).encode()).hexdigest())
"""
PROFILE = """
import constants, hypothesis
hypothesis.settings.register_profile("mine", max_examples=1, phases=[], verbosity=hypothesis.Verbosity.debug)
hypothesis.settings.load_profile("mine")
"""


def _python(code, folder, **environment):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])} | environment
    command = [sys.executable, "-B", "-c", code]
    return subprocess.run(
        command, cwd=folder, env=environment, text=True, capture_output=True, check=True
    ).stdout


def _texts(cases):
    return [(format_program(case.program), case.stimuli) for case in cases]


def test_a_batch_is_the_same_in_every_process_and_leaves_no_files(tmp_path):
    here = _texts(case for batch in range(4) for case in draw_cases(7, batch))
    digest = sha256(repr(here).encode()).hexdigest()
    (tmp_path / "constants.py").write_text(f"NUMBERS = {[255**128, 7340033]}\n")
    assert _python(DIGEST, tmp_path, PYTHONHASHSEED="1", CI="true").strip() == digest
    assert _python(PROFILE + DIGEST, tmp_path, PYTHONHASHSEED="2").strip() == digest
    assert [path.name for path in tmp_path.iterdir()] == ["constants.py"]


def test_a_batch_can_be_drawn_inside_a_property():
    outside = _texts(draw_cases(3, 0))

    @settings(max_examples=2)
    @given(st.integers())
    def inside(_):
        assert _texts(draw_cases(3, 0)) == outside

    inside()


def test_a_case_can_be_drawn_without_its_batch():
    assert _texts(draw_cases(5, 2))[3:4] == _texts([draw_case(5, 2 * BATCH_SIZE + 3)])


def test_batches_and_seeds_do_not_overlap(sample):
    batches = [_texts(draw_cases(seed, batch)) for seed in (-1, 1, 11) for batch in (0, 1, 11)]
    assert {len(batch) for batch in batches} == {BATCH_SIZE}
    assert len({text for batch in batches for text, _ in batch}) == 9 * BATCH_SIZE
    assert len({format_program(case.program) for case in sample}) >= 0.99 * len(sample)


def test_the_engine_decides(monkeypatch):
    monkeypatch.setattr(ConjectureData, "draw_integer", lambda *_, **__: 0)
    monkeypatch.setattr(ConjectureData, "draw_bytes", lambda _, size, *__, **___: bytes(size))
    assert len({text for text, _ in _texts(draw_cases(0, 0))}) == 1


def test_draws_are_even_and_do_not_run_out():
    counts = Counter(b"".join(islice(_draws(Random(0)), 400)))
    assert len(counts) == 256
    assert 140 < min(counts.values()) <= max(counts.values()) < 260


def test_building_and_reducing_need_no_hypothesis(tmp_path):
    modules = "generators.building.cases, generators.stimuli.choosing, generators.reduction.reducer"
    assert _python(f"import sys, {modules}; print('hypothesis' in sys.modules)", tmp_path) == "False\n"
