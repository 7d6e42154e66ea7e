import os
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

from hypothesis import find, settings

from generators.building.cases import build_case
from generators.building.features import Feature
from generators.drawing.strategies import BATCH_SIZE, cases, draw_choices
from semantics.languages import Language, format_program, language_of

DIGEST = """
from hashlib import sha256
from generators.building.cases import build_case
from generators.drawing.strategies import draw_choices
from semantics.languages import format_program
cases = [build_case(choices) for batch in range(4) for choices in draw_choices(7, batch)]
print(sha256(repr([(format_program(case.program), case.stimuli) for case in cases]).encode()).hexdigest())
"""


def _python(code: str, folder: Path, **environment: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])} | environment
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, cwd=folder, env=environment, text=True, capture_output=True, check=True
    ).stdout


def test_a_batch_is_the_same_in_every_process_and_leaves_no_files(tmp_path):
    here = [build_case(choices) for batch in range(4) for choices in draw_choices(7, batch)]
    digest = sha256(
        repr([(format_program(case.program), case.stimuli) for case in here]).encode()
    ).hexdigest()
    assert _python(DIGEST, tmp_path, PYTHONHASHSEED="1", CI="true").strip() == digest
    assert _python(DIGEST, tmp_path, PYTHONHASHSEED="2").strip() == digest
    assert not list(tmp_path.iterdir())


def test_building_and_reducing_need_no_hypothesis(tmp_path):
    modules = "generators.building.cases, generators.stimuli.choosing, generators.reduction.reducer"
    assert _python(f"import sys, {modules}; print('hypothesis' in sys.modules)", tmp_path) == "False\n"


def test_batches_and_seeds_do_not_overlap(sample):
    drawn = [choices for seed in (-1, 1, 11) for batch in (0, 1, 11) for choices in draw_choices(seed, batch)]
    assert len(set(drawn)) == 9 * BATCH_SIZE
    assert len({format_program(case.program) for case in sample}) == len(sample)


def test_hypothesis_shrinks_a_case():
    case = find(
        cases([Language.WHILE]), lambda case: Feature.CALL in case.features, settings=settings(database=None)
    )
    assert language_of(case.program) is Language.WHILE
    assert case.program.size < 20
