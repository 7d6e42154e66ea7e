"""What commit 155bef2 offered still works, and what it wrote still opens. It wrote all of data/."""

from pathlib import Path

import pytest

import cotrace
from tests.front_door.places import BUGGY, FIXED
from tests.released import surface

HERE = Path(__file__).parent
CASES = sorted((HERE / "data" / "cases").iterdir())
STAGES = sorted((HERE / "data" / "stages").iterdir())


def test_every_name_argument_flag_and_field_is_still_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released, today = set((HERE / "surface.txt").read_text().splitlines()), set(surface.facts())
    requirements = {fact for fact in released | today if fact.startswith("requires: ")}
    assert sorted(released - today - requirements) == []
    newly_required = [fact.split()[1] for fact in requirements - released]
    assert [each for each in newly_required if each.partition("(")[0] in released] == []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_released_case_replays_as_it_did(case):
    needs_the_pass = case.name.startswith("custom")
    assert cotrace.replay(case, cotrace.Pass.from_file(FIXED)).verdict == "pass"
    assert cotrace.replay(case).verdict == ("inconclusive" if needs_the_pass else "pass")
    if needs_the_pass:
        assert cotrace.replay(case, cotrace.Pass.from_file(BUGGY)).verdict == "fail"


@pytest.mark.parametrize("stage", STAGES, ids=lambda stage: stage.name)
def test_a_released_stage_runs_as_it_did(stage):
    trace = cotrace.run(cotrace.load(stage), {"N": 2, "fun": 10, "unused": 1}, [3, 4])
    assert trace.lines() == ["f(2, 10) -> 3", "f(1, 13) -> 4", "result 8"]
