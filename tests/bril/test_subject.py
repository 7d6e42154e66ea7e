"""A Bril pass under test: a wrong one is found and shown as Bril, and a right one is not blamed."""

import json
import shlex
import sys
from pathlib import Path

import pytest

import cotrace
from cotrace.cli.main import main
from cotrace.subjects import filters
from oracles.failures import PhaseFailed
from semantics.bril.syntax import MAX_INT, MIN_INT
from tests.bril import passes

HALVE = """# ARGS: 7 true
@main(n: int, loud: bool) {
  two: int = const -2;
  seven: int = const 7;
  half: int = div seven two;
  br loud .show .done;
.show:
  n: int = add n half;
  print n loud;
.done:
}
"""


def command(names):
    return f"{shlex.join([sys.executable, '-S', passes.__file__])} {names}"


@pytest.fixture
def in_process(monkeypatch):
    """A command names passes, which run without a process of their own. Workers inherit this."""

    def apply(names, text, seconds):
        try:
            return passes.apply(names.split(), text).encode()
        except AssertionError as error:
            raise PhaseFailed(str(error)) from None

    monkeypatch.setattr(filters, "filter_through", apply)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("halve.bril").write_text(HALVE)

    def run(*words):
        status = main(list(words))
        return status, "".join(capfd.readouterr())

    return run


def campaign(names, programs):
    under_test = cotrace.BrilPass(names)
    return cotrace.fuzz(
        under_test, programs=programs, seed=1, workers=1, stop_at_first=True, reduce_seconds=600
    )


@pytest.mark.parametrize("names", ["as_javascript", "lvn dce", "to_ssa", "to_ssa from_ssa"])
def test_a_right_pass_is_not_blamed(in_process, names):
    result = campaign(names, 16)
    assert (result.verdict, result.findings) == ("pass", [])


@pytest.mark.parametrize(
    ("name", "kind", "most"),
    [
        ("floors_quotients", "wrong-trace", 4),
        ("folds_in_32_bits", "wrong-trace", 4),
        ("drops_unused_calls", "wrong-trace", 4),
        ("commutes_subtraction", "wrong-trace", 8),
        ("swaps_and_for_or", "wrong-trace", 4),
        ("forgets_fall_through", "wrong-trace", 4),
        ("forgets_to_wrap", "invalid", 4),
        ("folds_comparisons_to_numbers", "invalid", 4),
        ("adds_a_parameter", "invalid", 1),
        ("crashes_on_a_copy_to_itself", "crash", 2),
        ("crashes_on_unreachable_code", "crash", 2),
    ],
)
def test_a_wrong_pass_is_found_and_its_bril_fails_too(in_process, name, kind, most):
    (finding,) = campaign(name, 500).findings
    assert (finding.phase, finding.kind, finding.needs) == ("bril", kind, "bril")
    reduced = cotrace.parse(finding.attachments[".bril"], "bril")
    assert reduced.size <= most
    again = cotrace.check(reduced, cotrace.BrilPass(name), inputs=reduced.arguments, reduce_seconds=0)
    assert [each.kind for each in again.findings] == [kind]


def test_a_command_from_the_campaign_to_the_replay(cli):
    wrong = command("drops_unused_calls")
    flags = ["-x", "-n", "1", "--seed", "1", "--programs", "99", "--reduce-seconds", "600", "--out", "out"]
    status, shown = cli("fuzz", "--bril", wrong, *flags)
    assert status == 1 and "source (Bril" in shown and "= call @" in shown and "extern" not in shown
    (beside,) = Path("out").glob("*.bril")
    (case,) = {*Path("out").glob(f"{beside.stem}.*")} - {beside}
    assert "// needs: bril" in case.read_text() and "<svg" in Path("out/report.html").read_text()
    assert cli("run", str(beside))[0] == 0
    status, shown = cli("replay", "out", "--bril", wrong, "--json")
    assert (status, len(json.loads(shown)["findings"])) == (1, 1)
    assert cli("replay", "out", "--bril", command("dce"))[0] == 0
    assert "give --bril" in cli("replay", "out")[1]


def test_a_users_own_program_is_checked_reduced_and_replayed(cli, in_process):
    assert cli("check", "halve.bril", "--bril", "lvn")[0] == 0
    status, shown = cli("check", "halve.bril", "--bril", "floors_quotients", "--out", "out")
    (case,) = Path("out").glob("*.bril")
    assert status == 1 and cotrace.load(case).size <= 4
    assert cli("replay", "out", "--bril", "floors_quotients")[0] == 1
    status, shown = cli("check", "halve.bril")
    assert status == 2 and "give --bril" in shown


@pytest.mark.parametrize(
    ("filter_", "status", "said"),
    [
        ("cat", 0, "pass"),
        ("echo removed 3; cat", 1, "not Bril's JSON"),
        ("echo '{\"functions\": []}'", 1, "no function @main"),
        (command("uses_memory"), 2, "memory extension"),
        ("no-such-pass", 2, "cannot run"),
    ],
    ids=lambda each: str(each)[-20:],
)
def test_what_a_command_answers(cli, filter_, status, said):
    actual, shown = cli("check", "halve.bril", "--bril", filter_, "--reduce-seconds", "0.01")
    assert actual == status and said in shown


def test_run(cli):
    assert cli("run", "halve.bril") == (0, "print(4, true)\nresult\n")
    _, shown = cli("run", "halve.bril", "--input", f"n={MIN_INT + 2}", "--json")
    assert f'"name": "print", "args": [{MAX_INT}, true]' in shown and json.loads(shown)["outcome"] == "result"
    assert cli("run", "halve.bril", "--input", "loud=false") == (0, "result\n")
    for bad in ("loud=2", "n=true", f"n={MAX_INT + 1}"):
        assert cli("run", "halve.bril", "--input", bad)[0] == 2


def test_other_languages_keep_their_32_bits_and_warn_of_true(cli):
    Path("x.while").write_text("if (true) { return x; } return 0;")
    for bad in ("x=true", "x=4294967296"):
        assert cli("run", "x.while", "--input", bad)[0] == 2
    shown = cli("run", "x.while", "--input", "x=4294967295,true=1")[1]
    assert "result -1" in shown and "`true` is an input" in shown


def test_emitted_json_runs(cli):
    Path("sum.while").write_text("s := 0; while (n > 0) { s := s + n % 4; n := n - 1; } return s;")
    assert cli("compile", "sum.while", "--emit", "bril", "-o", "sum.json")[0] == 0
    assert cli("run", "sum.json", "--input", "n=10") == (0, "print(15)\nresult\n")
    assert cli("equiv", "sum.while", "sum.json")[0] == 2


def test_equiv_passes_arguments_by_position_and_aims_at_constants():
    source = cotrace.parse(HALVE, "bril")
    assert cotrace.equiv(source, cotrace.parse(HALVE.replace("loud", "v.0"), "bril")).verdict == "pass"
    odd_one = "k: int = const 81985529216486895; c: bool = eq n k; br c .done .on; .on: br loud"
    (finding,) = cotrace.equiv(source, cotrace.parse(HALVE.replace("br loud", odd_one), "bril")).findings
    assert finding.inputs == {"n": 81985529216486895, "loud": True}
