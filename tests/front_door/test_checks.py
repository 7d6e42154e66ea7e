"""`check`, `equiv` and `replay` as users meet them."""

from pathlib import Path

import pytest

from compiler.pipeline import PHASES
from tests import figures
from tests.tools import require

SUM = "s := 0; i := 0; while (i < n) { i := i + 1; s := s + i; } return s;"
CASE = (
    "// cotrace-case: 1\n// inputs: x = 5\n// replies: 2\n// options: k = 3\nlet r = extern f () in x * r\n"
)


@pytest.mark.parametrize(
    ("text", "status", "verdict"),
    [
        (SUM, 0, "pass"),
        ("x := 1 / y;", 0, "pass"),
        ("while (1) { }", 0, "pass"),
        ("while (1) { x := x + 1; }", 3, "inconclusive"),
        ("while (1) { x := extern tick (); }", 3, "inconclusive"),
    ],
)
def test_check_verdicts(cli, text, status, verdict):
    ran = cli("check", "a.while", "--json", "--fuel", 2000, a_while=text)
    assert (ran.status, ran.json["verdict"], ran.json["findings"]) == (status, verdict, [])


def test_a_given_input_that_runs_out_of_fuel_is_no_pass(cli):
    assert cli("check", "a.while", "--input", "n=5000", "--fuel", 1000, a_while=SUM).status == 3


def test_calls_before_the_fuel_runs_out_are_compared(cli):
    text = "if (n < 1000) { return 0; } while (1) { n := extern put (n + 77); }"
    assert (
        cli("check", "a.while", "--pass-command", "sed s/77/78/", "--reduce-seconds", 0, a_while=text).status
        == 1
    )


def test_a_bad_file_does_not_stop_the_others(cli):
    ran = cli("check", "a.il", "b.il", a_il="let", b_il="x")
    assert (ran.status, ran.err[:9], "b.il: 24 phases passed" in ran.out) == (2, "a.il:1:4:", True)


@pytest.mark.parametrize("phase", ["ssa", "spill", "linear", "ppc"])
def test_equiv_takes_any_two_languages(cli, phase):
    target = "b" + {"linear": ".linear", "ppc": ".s"}.get(phase, ".il")
    cli("compile", "a.while", "--stop-after", phase, "-o", target, a_while=SUM)
    for files in (("a.while", target), (target, "a.while")):
        assert cli("equiv", *files, "--fuel", 20_000).status == 0
    assert cli("equiv", "c.while", target, c_while=SUM.replace("i < n", "i <= n")).status == 1


def test_equiv_reduces_the_inputs(cli):
    ran = cli(
        "equiv", "a.il", "b.il", "--json", a_il="if x > 100 then y else 0", b_il="if x > 101 then y else 0"
    )
    assert ran.json["findings"][0]["inputs"] == {"x": 101, "y": 1}


def test_equiv_allows_removing_a_stuck_division_but_not_adding_one(cli):
    assert cli("equiv", "a.il", "b.il", a_il="let q = 1 / x in 5", b_il="5").status == 0
    assert cli("equiv", "a.il", "b.il", "--relation", "equivalence").status == 1
    assert cli("equiv", "b.il", "a.il").status == 1


def test_equiv_tells_the_two_semantics_apart(cli):
    assert cli("equiv", "a.il", "a.il", "--target-semantics", "functional", a_il=figures.FIG_2_1).status == 1


def test_foreign_assembly_takes_inputs_and_counts_from_the_source(cli):
    code = ".globl il_main\nil_main:\n subf 3, 4, 3\n b put\n"
    assert cli("equiv", "a.il", "b.s", a_il="let r = extern put (a - b) in r", b_s=code).status == 0
    assert "--extern put=COUNT" in cli("run", "b.s").err
    ran = cli("run", "b.s", "--extern", "put=1", "--input", "b=1", "--input", "a=7", "--steps")
    assert "subf r3, r4, r3" in ran.out
    assert ran.out.endswith("put(6) -> 0\nresult 0\n")


@pytest.mark.parametrize(
    ("source", "target", "status", "verdict"),
    [
        ("x", "(x + y) - y", 0, "proved"),
        ("x", "if x * x * x + x * 3 = 0x1234567c then 0 else x", 1, "fail"),
        ("fun f (n) = if n then f (n - 1) else 0 in f (x)", "0", 0, "proved"),
        (
            "fun f (n) = if n > 1 then f (n / 2 + n % 2 * (n * 5 / 2 + 1)) else 0 in f (x)",
            "0",
            3,
            "inconclusive",
        ),
    ],
)
def test_equiv_with_the_solver(cli, source, target, status, verdict):
    require("z3")
    ran = cli(
        "equiv",
        "a.il",
        "b.il",
        "--prove",
        "--prove-seconds",
        2 if status == 3 else 100,
        "--json",
        a_il=source,
        b_il=target,
    )
    assert (ran.status, ran.json["verdict"]) == (status, verdict)


def test_check_with_the_solver_finds_what_no_chosen_input_shows(cli):
    require("z3")
    flags = ("--pass-command", "sed 's/x + y/x + y + (x * 3 - y = 123456789)/'")
    assert cli("check", "a.il", *flags, a_il="x + y").status == 0
    (finding,) = cli("check", "a.il", *flags, "--prove", "--json").json["findings"]
    assert finding["phase"] == "custom"
    assert "every IL phase is proved" in cli("check", "a.il", "--prove").out


def test_check_lists_each_phase_as_proved_or_not(cli):
    require("z3")
    loop = "s := 0; while (n > 0) { s := s + n * x; n := n - 1; } return s;"
    names = [phase.name for phase in PHASES[:-1]]
    report = cli("check", "a.while", "--prove", "--json", "--input", "n=3", a_while=loop).json
    assert (report["verdict"], report["proved"], report["unproved"]) == ("pass", names, [])
    assert f"a.while: a validator decided {len(names)} of {len(names)} phases" in report["notes"]
    commuting = ("--prove", "--pass-command", "sed 's/x + y/y + x/'")
    assert "custom is proved by the solver" in cli("check", "b.il", *commuting, b_il="x + y").out
    wrong = ("--prove", "--json", "--pass-command", "sed 's/x + y/x - y/'")
    report = cli("check", "b.il", "c.il", *wrong, c_il="x").json
    assert report["unproved"] == ["custom"]
    assert "sccp" in report["proved"] and "custom" not in report["proved"]


def test_without_z3_it_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(__import__("sys").modules, "z3", None)
    ran = cli("equiv", "a.il", "a.il", "--prove", a_il="x")
    assert (ran.status, "pip install z3-solver" in ran.err) == (2, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_case_runs_as_it_is_however_it_was_saved(cli, encoding):
    saved = CASE.replace("\n", "\r\n").replace("x = 5", "x\xa0=\t–5").encode(encoding)
    assert cli("run", "a.il", a_il=saved).out == "f() -> 2\nresult -10\n"
    assert cli("replay", "a.il").status == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("case: 1", "case: 2", "a newer cotrace"),
        ("// cotrace-case: 1\n", "", "has lost"),
        ("x = 5", "x = five", "bad.il:2:12"),
        ("k = 3", "k = 99", "k must be"),
        ("k = 3", "pass = evil.py:run", "no option `pass`"),
        ("// replies: 2", "// needs: touch ran", "a case can need"),
        ("in x * r", "in x *", "expected an expression"),
    ],
)
def test_a_damaged_case_is_named_and_the_others_run(cli, old, new, words):
    ran = cli("replay", ".", bad_il=CASE.replace(old, new), good_il=CASE)
    assert (ran.status, "good.il: 24 phases passed" in ran.out) == (2, True)
    assert ran.err.startswith("bad.il:")
    assert words in ran.err


def test_a_header_never_starts_a_command(cli):
    header = "// cotrace-case: 1\n// pass-command: touch ran\n// pass: evil.py:f\n// needs: cc\n"
    ran = cli("replay", "a.il", a_il=header + "1", evil_py="open('ran', 'w')")
    assert (ran.status, "give --cc" in ran.out, Path("ran").exists()) == (3, True, False)


def test_runs_that_are_cut_off_are_counted_apart(cli):
    report = cli("check", "a.while", "--json", a_while=SUM).json
    assert report["conclusive_runs"] > 10
    assert report["inconclusive_runs"] > 0
    assert any("inconclusive on" in note for note in report["notes"])


def test_an_output_that_never_finishes_is_a_finding(cli):
    flags = ("--pass-command", "sed 's/i_1 + 1/i_1 - 1/'", "--fuel", 20_000, "--reduce-seconds", 0, "--json")
    (finding,) = cli("check", "a.while", *flags, a_while=SUM).json["findings"]
    assert (finding["phase"], "is not done after" in finding["message"]) == ("custom", True)


def test_a_users_file_is_reduced_in_its_own_language(cli):
    flags = ("--pass-command", "sed 's/ < / <= /'", "--json")
    (finding,) = cli("reduce", "a.while", *flags, a_while=SUM).json["findings"]
    assert cli("check", "b.while", *flags, b_while=finding["program"]).status == 1


def test_a_program_that_is_long_on_every_input_still_gets_edge_values(cli):
    source = "i := 0; while (i < 6000) { i := i + 1; } return x;"
    ran = cli("equiv", "a.while", "b.while", a_while=source, b_while="if (x < 0) { return 0; } return x;")
    assert ran.status == 1


def test_a_few_conclusive_runs_among_many_are_no_pass(cli):
    assert (
        cli("check", "a.while", "--fuel", 999, a_while="while (x != 2) { z := z + 1; } return z;").status == 3
    )


def test_machine_code_on_both_sides_gets_inputs_too(cli):
    least, second = "il_main: cmpw 3, 4; bltlr; mr 3, 4; blr", "il_main: mr 3, 4; blr"
    assert cli("equiv", "a.s", "a.s", a_s=least).status == 0
    (finding,) = cli("equiv", "a.s", "b.s", "--json", b_s=second).json["findings"]
    assert finding["inputs"]["arg1"] < finding["inputs"]["arg2"]


def test_an_input_on_the_command_line_keeps_the_cases_replies(cli):
    case = "// cotrace-case: 1\n// replies: 5\nlet a = extern get () in if a = 5 then x + 77 else 0"
    assert cli("check", "a.il", "--input", "x=1", "--pass-command", "sed s/77/78/", a_il=case).status == 1
