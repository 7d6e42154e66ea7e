import os
import subprocess
import sys
from pathlib import Path

import pytest

import cotrace
from tests import figures
from tests.front_door.places import COTRACE


@pytest.mark.parametrize(
    ("text", "outcome", "status"),
    [
        ("7", "result", 0),
        ("1 / 0", "stuck", 1),
        ("g (1)", "stuck", 1),
        ("fun f () = f () in f ()", "diverges", 3),
        ("fun f (i) = f (i + 1) in f (0)", "out-of-fuel", 3),
    ],
)
def test_outcomes_and_statuses(cli, text, outcome, status):
    ran = cli("run", "a.il", "--json", "--fuel", 100, a_il=text)
    assert (ran.status, ran.json["outcome"]) == (status, outcome)


def test_run_as_json(cli):
    text = "let a = extern put (x, -2) in let b = extern get () in let c = extern get () in a + b + c"
    ran = cli("run", "a.il", "--input", "x=0xffffffff", "--replies", "-5,6", "--json", a_il=text)
    assert ran.json["events"][0] == {"name": "put", "args": [-1, -2], "result": -5}
    assert (ran.json["value"], ran.json["steps"]) == (-4, 4)


def test_semantics_flag_beats_the_header(cli):
    text = "// semantics: functional\n" + figures.FIG_2_1
    assert cli("run", "a.il", a_il=text).out == "result 7\n"
    assert cli("run", "a.il", "--semantics", "imperative").out == "result 5\n"


def test_steps_name_their_rules(cli):
    rules = [line.split()[1] for line in cli("run", "a.il", "--steps", a_il=figures.FIG_2_1).out.splitlines()]
    assert rules == ["IL-LET-OP", "ILI-FUN", "IL-LET-OP", "ILI-APP", "IL-RETURN", "5"]


def test_an_input_that_is_never_mentioned_gets_a_warning(cli):
    ran = cli("run", "a.il", "--input", "x=1", "--input", "y=2", "--input", "z=3", a_il="let y = x in y")
    assert (ran.status, ran.err.count("warning"), "mentions z" in ran.err) == (0, 1, True)


@pytest.mark.parametrize("spiller", ["simple", "belady"])
def test_every_dumped_stage_runs_on_its_own(cli, spiller):
    text = "dead := unused; while (N > 0) { r := extern f (N, fun); fun := fun + r; N := N - 1; } return fun;"
    flags = ("--input", "N=2", "--input", "fun=10", "--input", "unused=1", "--replies=3,4")
    expected = cli("run", "a.while", *flags, a_while=text)
    assert expected.out == "f(2, 10) -> 3\nf(1, 13) -> 4\nresult 17\n"
    assert cli("compile", "a.while", "-k", 2, "--spiller", spiller, "--dump", "stages").status == 0
    stages = sorted(Path("stages").iterdir())
    assert [stage.stem[3:] for stage in stages] == [phase.name for phase in cotrace.phases()]
    assert {cli("run", stage, *flags) for stage in stages} == {expected}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("let x = 1 in\n  g (x)", "a.il:2:3: unknown function g"),
        ("fun f (a) = a in f (1, 2)", "a.il:1:18: f takes 1 argument but is given 2"),
        ("let x = in x", "a.il:1:9: expected an expression"),
        ("", "a.il:1:1: the file holds no program"),
        (b"\x00\x01\x02\xff\x00\x00", "a.il: this is a binary file"),
    ],
)
def test_a_failed_compile_says_where_and_keeps_the_output(cli, text, message):
    ran = cli("compile", "a.il", "-o", "a.s", a_il=text, a_s="earlier")
    assert (ran.status, ran.out, Path("a.s").read_text()) == (2, "", "earlier")
    assert ran.err.startswith(message)


@pytest.mark.parametrize(
    "line",
    [
        "",
        "frobnicate",
        "run missing.il",
        "run a.txt",
        "run a.il --input x",
        "run a.il --input x=4294967296",
        "run a.il --replies=1,,2",
        "run a.il --fuel -1",
        "run a.o",
        "compile a.il -k 1",
        "compile a.il -k 27",
        "compile a.il --stop-after nothing",
        "compile a.il --entry a;b",
        "compile a.il -o a.il",
        "compile a.il -o missing/a.s",
        "compile a.o",
        "reduce a.il -o a.il",
        "check a.il --after sccp",
        "check a.il --pass-command cat --after ppc",
        "check a.il --pass-command cat --after dve --semantics functional",
        "check a.il --pass-command no-such-command",
        "check a.il --pass missing.py:f",
        "check a.il --pass a.txt:f",
        "check a.il --cc no-such-compiler",
        "fuzz --seconds nan",
        "fuzz --programs 0",
        "fuzz --out a.il/inside",
        "replay missing",
    ],
)
def test_bad_usage_is_status_2_with_a_message(cli, line):
    ran = cli(*line.split(), a_il="x", a_txt="x y", a_o=b"\x7fELF\x01\x02")
    assert (ran.status, ran.out, Path("a.il").read_text()) == (2, "", "x")
    assert ran.err.strip()


def test_a_suffix_may_be_in_upper_case(cli):
    assert cli("run", "A.WHILE", A_WHILE="return −1;\r\n".encode("utf-16")).out == "result -1\n"


def test_entry_names_the_function(cli):
    assert cli("compile", "a.il", "--entry", "square", "-o", "a.s", a_il="x * x").out == ""
    assert cli("run", "a.s", "--entry", "square", "--input", "x=-9").out == "result 81\n"


def test_analyze_says_where_and_why_a_program_is_not_coherent(cli):
    analysis = cli("analyze", "a.il", "--json", a_il=figures.FIG_2_1).json
    assert not analysis["coherent"]
    assert "COH-OP at line 7, `f ()`" in analysis["incoherence"]
    assert "line 6, `let x = 5 in`" in analysis["incoherence"]
    assert [line["text"] for line in analysis["lines"] if line["number"] == 6] == ["let x = 5 in"]


def test_analyze_shows_live_sets_constants_and_reachability(cli):
    analysis = cli("analyze", "a.il", "--json", a_il=figures.FIG_2_8).json
    lines = {line["text"].strip(): line for line in analysis["lines"]}
    assert lines["fun f (x, y) ="]["constants"] == {"y": 5}
    assert lines["f (3 + a + z, 5)"]["live"] == ["a", "z"]
    assert [text for text, line in lines.items() if line["reachable"] is False] == ["f (y, x)"]
    assert (analysis["pressure"], analysis["coherent"]) == (2, True)
    assert "unreachable" in cli("analyze", "a.il").out


def test_phases_lists_relations_and_validators(cli):
    rows = {row["name"]: row for row in cli("phases", "--json").json["phases"]}
    assert (rows["dve"]["relation"], rows["ssa"]["relation"]) == ("refinement", "equivalence")
    assert "spill_k" in rows["spill"]["validators"]
    assert all(name in cli("phases").out for name in rows)


def test_generated_cases_run_as_they_are(cli):
    assert cli("generate", "--seed", 4).out == cli("generate", "--seed", 4).out
    paths = cli("generate", "--programs", 12, "--seed", 4, "--language", "all", "--out", "cases").out.split()
    assert {Path(path).suffix for path in paths} == {".il", ".while"}
    assert all("undefined" not in cli("run", path, "--fuel", 5000).out for path in paths)


def test_the_code_does_not_depend_on_the_hash_seed():
    script = """import cotrace
for n, case in enumerate(cotrace.generate(60, seed=9)):
    options = cotrace.Options(2 + n % 7, ("simple", "split", "belady")[n % 3])
    print(*[cotrace.show(stage.program) for stage in cotrace.stages(case.program, options).values()])"""
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1


def test_run_reads_standard_input_and_loads_nothing_heavy():
    command = [COTRACE[0], "-X", "importtime", *COTRACE[1:], "run", "-", "--input", "x=6"]
    ran = subprocess.run(command, input="x * 7", capture_output=True, text=True, check=True)
    assert ran.stdout == "result 42\n"
    heavy = ("hypothesis", "unicorn", "rich", "compiler.pipeline", "pytest")
    assert not [name for name in heavy if name in ran.stderr]
