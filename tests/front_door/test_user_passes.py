import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cotrace
from tests.front_door import passes
from tests.front_door.places import BUGGY, COTRACE, FIXED, PASSES, ROOT

DIVIDES = "let a = extern f (x) in let q = a / y in q + 1"


def as_command(name):
    return shlex.join([sys.executable, str(ROOT / "examples" / "fold.py"), name])


@pytest.mark.parametrize(
    ("buggy", "fixed"),
    [
        (("--pass", BUGGY), ("--pass", FIXED)),
        (("--pass-command", as_command("buggy")), ("--pass-command", as_command("fixed"))),
    ],
    ids=["function", "command"],
)
def test_the_example_is_found_reduced_saved_and_replayed(cli, buggy, fixed):
    # Each candidate starts a process, which on a busy machine outlasts the usual time to reduce.
    ran = cli("fuzz", "-x", "--seed", 1, "--programs", 500, "--reduce-seconds", 600, "--json", *buggy)
    (finding,) = ran.json["findings"]
    assert (ran.status, finding["phase"], finding["statements"]) == (1, "custom", 1)
    assert [str(path) for path in Path("corpus").iterdir()] == [finding["path"]]
    assert cli("run", finding["path"]).out == finding["expected"][0] + "\n"
    assert cli(*shlex.split(finding["reproduce"])[1:]).status == 1
    assert cli("replay", *fixed).status == 0
    without = cli("replay")
    assert without.status == 3
    assert "needs a pass" in without.out


def test_the_same_seed_gives_the_same_findings_with_any_number_of_workers(cli):
    def findings(workers):
        ran = cli(
            "fuzz",
            "--seed",
            5,
            "--programs",
            60,
            "-n",
            workers,
            "--json",
            "--pass",
            f"{PASSES}:drop_unused_calls",
        )
        assert ran.json["programs"] == 60
        return [finding | {"found_after_seconds": None} for finding in ran.json["findings"]]

    (finding,) = findings(1)
    assert finding["count"] > 5
    assert findings(3) == [finding]


@pytest.mark.parametrize("function", passes.SOUND)
def test_sound_passes_draw_no_finding(function):
    for seed, anchor in enumerate(passes.SOUND[function].split()):
        result = cotrace.fuzz(
            cotrace.Pass(function, after=anchor), programs=16, seed=seed, workers=1, all_phases=True
        )
        assert (result.programs, result.findings, result.phases_run["ppc"]) == (16, [], 16), anchor


@pytest.mark.parametrize(
    "anchor", ["resolve", "uce", "dve", "rename-apart", "sccp", "eae", "flatten", "dve-2"]
)
def test_the_pipeline_makes_up_for_a_replaced_phase(anchor):
    result = cotrace.fuzz(
        cotrace.Pass(passes.identity, replace=anchor), programs=16, seed=1, workers=1, all_phases=True
    )
    assert not result.findings
    assert anchor not in result.phases_run


def test_doing_nothing_is_no_ssa_construction():
    subject = cotrace.Pass(passes.identity, replace="ssa")
    (finding,) = cotrace.fuzz(subject, programs=50, seed=1, stop_at_first=True).findings
    assert (finding.phase, finding.needs) == ("custom", "pass replace ssa")


@pytest.mark.parametrize(
    ("flags", "rule"),
    [
        (("--pass-command", "cat", "--replace", "spill"), "PRESSURE"),
        (("--pass-command", "cat", "--replace", "assign"), "REGISTER-COUNT"),
        (
            ("--pass-command", "sed 's/ = \\([A-Z][a-z0-9_]*\\) in/ = \\1 + 0 in/'", "--after", "spill"),
            "SLOTLET",
        ),
    ],
)
def test_from_spill_on_a_pass_must_keep_to_the_registers(cli, flags, rule):
    ran = cli(
        "check", "a.il", "-k", 2, "--json", "--reduce-seconds", 0, *flags, a_il="(a * b + c * d) * (a - d)"
    )
    (finding,) = ran.json["findings"]
    assert (finding["phase"], finding["kind"]) == ("custom", "invalid")
    assert rule in finding["message"]


@pytest.mark.parametrize(
    ("flag", "value", "kind", "words"),
    [
        ("--pass", "raises", "crash", "ValueError: <b>no</b> division"),
        ("--pass", "segfaults", "crash", "signal 11"),
        ("--pass", "kills_itself", "crash", "signal 9"),
        ("--pass", "hangs", "hang", "did not finish"),
        ("--pass", "exits", "crash", "SystemExit"),
        ("--pass", "recurses", "crash", "RecursionError"),
        ("--pass", "forgets_to_return", "crash", "not NoneType"),
        ("--pass", "applies_the_unknown", "invalid", "unknown function missing"),
        ("--pass-command", "echo oops >&2; exit 3", "crash", "status 3:\noops"),
        ("--pass-command", "echo let let", "crash", "not IL"),
        ("--pass-command", "true", "crash", "no program"),
        ("--pass-command", "head -c 99 /dev/zero", "crash", "binary"),
        ("--pass-command", "sleep 60", "hang", "did not finish"),
    ],
)
def test_a_pass_that_misbehaves_is_a_finding_with_its_message(cli, flag, value, kind, words):
    value = f"{PASSES}:{value}" if flag == "--pass" else value
    timeout = 1 if kind == "hang" else 20
    ran = cli(
        "check", "a.il", flag, value, "--json", "--timeout", timeout, "--reduce-seconds", 0, a_il=DIVIDES
    )
    (finding,) = ran.json["findings"]
    assert (ran.status, finding["phase"], finding["kind"]) == (1, "custom", kind)
    assert words in finding["message"]


def test_a_message_stays_a_comment_in_the_case(cli):
    ran = cli("check", "a.il", "--pass", f"{PASSES}:raises", "--out", "found", a_il=DIVIDES)
    assert "\x1b" not in ran.out
    (case,) = Path("found").glob("*.il")
    assert case.read_text().count("\n// cotrace-case") == 0
    assert cli("replay", case, "--pass", f"{PASSES}:identity").status == 0


@pytest.mark.parametrize(
    "command", ["A=1 no-such", "no-such | cat", "python -u no_such.py", "./a.il", "cat ("]
)
def test_a_command_that_cannot_start_is_bad_usage(cli, command):
    assert cli("check", "a.il", "--pass-command", command, a_il="x").status == 2
    assert cli("fuzz", "--programs", 2, "--pass-command", command).status == 2


def test_a_hang_is_reproduced_with_its_timeout(cli):
    flags = ("--pass-command", "sleep 9", "--timeout", 0.2, "--reduce-seconds", 0, "--json")
    assert "--timeout 0.2" in cli("check", "a.il", *flags, a_il="x").json["findings"][0]["reproduce"]


def test_a_command_need_not_keep_comments(cli):
    flags = ("--pass-command", "sed /^#/d | grep -v //", "--after", "assign", "-k", 2)
    assert cli("check", "a.il", *flags, a_il="(a * b + c * d) * (a - d)").status == 0


def test_reduce_writes_the_case_and_gives_a_command_that_reproduces_it(cli):
    text = "let a = extern f (x) in let b = a * 2 in if x - y < 0 then b else a"
    (finding,) = cli("reduce", "a.il", "--pass", BUGGY, "-o", "small.il", "--json", a_il=text).json[
        "findings"
    ]
    assert finding["statements"] <= 3
    assert cli("replay", "small.il", "--pass", BUGGY).status == 1
    assert cli("reduce", "a.il", "--pass", FIXED).status == 0
    command = finding["reproduce"].replace("| cotrace ", f"| {shlex.join(COTRACE)} ")
    assert subprocess.run(command, shell=True, capture_output=True).returncode == 1


def test_the_report_has_source_diff_traces_and_command(cli):
    flags = ("--pass", BUGGY, "--input", "x=-2147483648", "--input", "y=1", "--reduce-seconds", 0)
    lines = cli("check", "a.il", *flags, a_il="let r = extern f () in x - y < 0").out.splitlines()
    assert lines[0] == "FINDING in phase custom: wrong-trace"
    for wanted in (
        "  - x - y < 0",
        "  + x < y",
        "  f() -> 0   f() -> 0",
        "> result 0   result 1",
        "reproduce",
    ):
        assert wanted in lines


def test_a_large_finding_says_how_to_make_it_smaller(cli):
    text = "let x = extern f (x) in " * 30 + "x - y < 0"
    assert (
        "--reduce-seconds may" in cli("check", "a.il", "--pass", BUGGY, "--reduce-seconds", 0, a_il=text).out
    )
    reduced = cli("check", "a.il", "--pass", BUGGY)
    assert reduced.status == 1 and "--reduce-seconds may" not in reduced.out
