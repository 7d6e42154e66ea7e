"""The catalogue of seeded faults still fits the compiler, and campaigns find a few of them."""

import ast

import pytest

from benchmarks.seeded_faults import FAULTS, ROOT, hunt, seeded
from compiler.pipeline import BY_NAME


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_applies_once_and_changes_the_code(name):
    fault = FAULTS[name]
    original = (ROOT / "compiler" / fault.file).read_text()
    assert ast.dump(ast.parse(fault.patched(ROOT))) != ast.dump(ast.parse(original))


def test_every_phase_and_analysis_has_a_fault():
    assert {phase for fault in FAULTS.values() for phase in fault.blame} == set(BY_NAME)
    analyses = {f"analyses/{path.name}" for path in (ROOT / "compiler/analyses").glob("[a-z]*.py")}
    assert analyses <= {fault.file for fault in FAULTS.values()}


@pytest.mark.parametrize(
    "name",
    [
        "call-with-unused-reply-is-dead",
        "renamed-slot-becomes-a-register",
        "swap-problem",
        "division-is-a-plain-shift",
    ],
)
def test_a_fault_is_found_and_blamed_rightly(name):
    with seeded(FAULTS[name]) as folder:
        catch = hunt(FAULTS[name], folder, 1, "--programs", "300", "-n", "1", "--reduce-seconds", "0")
    assert catch and catch.blamed_rightly
