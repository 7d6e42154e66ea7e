import shlex
import subprocess
from pathlib import Path

import pytest

import cotrace
from cotrace.campaign.symptoms import Symptom
from cotrace.subjects.subject import Setup
from cotrace.subjects.table import subject_for
from cotrace.subjects.task import Task
from oracles.outside import witnesses
from oracles.outside.driver import link_options
from semantics.traces import Stimulus
from tests.outside.compilers import planted
from tests.tools import require

GCC = "powerpc-linux-gnu-gcc"
CORRUPTING = f"""{GCC} -O2 -S "$2" -o - | sed 's/divw /divwu /' | powerpc-linux-gnu-as -many -o "$4"\n"""


@pytest.mark.parametrize(
    "flags",
    [
        ("--cc", f"{GCC} -O2 -fno-pic"),
        ("--cc", "clang --target=powerpc-linux-gnu -O2"),
        ("--cc", "tcc"),
        ("--cc", "gcc -O2 -std=c89 -pedantic-errors"),
        ("--cc", GCC, "--link-with", GCC, "--run-with", "qemu-ppc"),
    ],
    ids=" ".join,
)
def test_real_compilers_draw_no_finding(cli, flags):
    require("gcc", *[command.split()[0] for command in flags[1::2]])
    result = cli("fuzz", *flags, "--programs", 40, "--seed", 2, "-n", 1, "--json").json
    assert (result["programs"], result["findings"], list(result["phases_run"])) == (40, [], ["cc"])
    # A program is inconclusive if any of its runs gets stuck or does not end.
    assert result["conclusive"] > 0.75


def fuzz_for_one(cli, command, *flags):
    flags = ("-x", "--seed", 2, "--programs", 640, "-n", 1, "--reduce-seconds", 600, "--json", *flags)
    return cli("fuzz", "--cc", command, "--link-with", "tcc", *flags).json["findings"]


@pytest.mark.parametrize(
    ("edit", "shown"),
    [
        (r"s/\(unsigned\)(\w+) \* /\1 + /", "(unsigned)"),
        (r"s/(=|return) (\w+) - /\1 \2 + /", " - "),
    ],
    ids=["wrapping", "signed"],
)
def test_a_planted_bug_in_either_style_is_reduced_and_replays(cli, tmp_path, edit, shown):
    command = planted(tmp_path, edit)
    (finding,) = fuzz_for_one(cli, command)
    assert (finding["phase"], finding["kind"], finding["statements"] <= 4) == ("cc", "wrong-trace", True)
    assert shown in Path(finding["path"]).with_suffix(".c").read_text()
    assert "--link-with tcc" in finding["reproduce"]
    assert cli(*shlex.split(finding["reproduce"])[1:]).status == 1
    assert cli("replay", "--cc", "tcc").status == 0


def test_what_pcc_gets_wrong_gcc_gets_right(cli):
    """Debian 12's rounds this down. One that is fixed passes too."""
    require("pcc", "gcc")
    ran = cli("check", "a.il", "--cc", "pcc", "--input", "x=-1", "--out", "found", "--json", a_il="0 + x / 4")
    Path("main.c").write_text(
        "int f(int x) { return (unsigned)0 + (x / 4); } int main() { return f(-1) != 0; }"
    )
    subprocess.run(["pcc", "-c", "main.c", "-o", "main.o"], check=True)
    subprocess.run(["gcc", "main.o", "-o", "main"], check=True, capture_output=True)
    is_wrong = subprocess.run(["./main"]).returncode
    assert [finding["actual"] for finding in ran.json["findings"]] == [["result -1"]] * is_wrong
    assert cli("check", "a.il", "--cc", "gcc").status == 0


def test_two_wrong_results_are_two_bugs_even_if_one_needs_fewer_operators(tmp_path):
    subject = subject_for(cotrace.CCompiler(planted(tmp_path, "s/return .*x.*;/return 7;/"), "tcc"), Setup())
    tasks = [
        Task(cotrace.parse(text), (Stimulus({"x": 1}),), 100) for text in ("x + 1", "x - 2", "x / 4 + 1")
    ]
    one, same, other = [Symptom.of(subject.check(task)) for task in tasks]
    assert (one.resembles(same), one.resembles(other), one.covers(other)) == (True, False, False)


def test_two_crashes_are_two_findings(cli, tmp_path):
    crashes = [
        f"grep -q '{op}' \"$2\" && echo 'internal compiler error: in {name}' && exit 4"
        for op, name in ((" / ", "divide"), ("while", "loop"))
    ]
    flags = ("--seed", 2, "--programs", 24, "-n", 1, "--reduce-seconds", 0, "--json")
    findings = cli("fuzz", "--cc", planted(tmp_path, "", before="\n".join(crashes)), *flags).json["findings"]
    assert sorted(finding["message"].split()[-1] for finding in findings) == ["divide", "loop"]


def test_the_keywords_of_the_api(tmp_path):
    program = cotrace.parse("x / 3")
    assert cotrace.check(
        program, cc=planted(tmp_path, "s, / , + ,"), link_with="tcc", run_with="env"
    ).findings
    with pytest.raises(cotrace.InputError, match="cannot run no-such-emulator"):
        cotrace.check(
            program, under_test=cotrace.CCompiler("tcc", link_with="tcc", run_with="no-such-emulator")
        )


def test_one_corrupted_instruction_is_blamed_on_cc_with_a_report_that_builds(cli):
    require(GCC, "qemu-ppc")
    wrapper = "sh wrapper.sh"
    flags = ("--cc", wrapper, "--input", "x=-9", "--input", "y=2", "--out", "corpus", "--json")
    ran = cli("check", "a.il", *flags, a_il="let z = extern abs (x / y) in z", wrapper_sh=CORRUPTING)
    (finding,) = ran.json["findings"]
    assert (finding["phase"], finding["statements"] <= 10) == ("cc", True)
    assert cli("replay", "--cc", wrapper).status == 1
    assert cli("replay", "--cc", f"{GCC} -O2").status == 0
    stem = Path(finding["path"]).with_suffix("")
    subprocess.run([*shlex.split(wrapper), "-c", f"{stem}.c", "-o", "bad.o"], check=True)
    subprocess.run([GCC, *link_options(()), f"{stem}.driver.c", "bad.o", "-lgcc", "-o", "bad"], check=True)
    printed = subprocess.run(["qemu-ppc", "bad"], capture_output=True, text=True).stdout.splitlines()
    at = finding["first_difference"]
    assert printed[at] == finding["actual"][at] != finding["expected"][at]


@pytest.mark.parametrize("flags", ["--target=riscv64-linux-gnu", "--target=powerpc-linux-gnu -mcpu=pwr9"])
def test_a_compiler_for_another_machine_is_bad_usage(cli, flags):
    require("clang", "gcc")
    ran = cli("check", "a.il", "--cc", f"clang {flags}", a_il="x")
    assert (ran.status, "--link-with and --run-with" in " ".join(ran.err.split())) == (2, True)


def test_a_fault_that_needs_the_whole_batch_comes_with_it(cli, tmp_path):
    alone = 'grep -q il_main_9 "$2" || exec tcc "$@"'
    (finding,) = fuzz_for_one(cli, planted(tmp_path, "s, / , + ,", before=alone))
    assert "does not fail" in finding["message"]
    assert "The function at fault is il_main_" in Path(finding["path"]).with_suffix(".batch.c").read_text()


def test_a_compiler_that_writes_no_object_for_some_program_is_a_finding(cli):
    require(GCC)
    script = f'if grep -q 77 "$2"; then : > "$4"; else {GCC} "$@"; fi'
    ran = cli(
        "check", "a.il", "--cc", "sh cc.sh", "--reduce-seconds", 0, "--json", a_il="x + 77", cc_sh=script
    )
    assert [(finding["phase"], finding["kind"]) for finding in ran.json["findings"]] == [("cc", "crash")]


def test_emitted_c_runs_as_an_object(cli):
    require(GCC)
    cli("compile", "a.il", "--emit", "c", "-o", "a.c", a_il="let int = extern abs (x) in int / y")
    subprocess.run([GCC, "-O2", "-c", "a.c"], check=True)
    assert cli("equiv", "a.il", "a.o").status == 0
    assert cli("run", "a.o", "--input", "x=-3", "--input", "y=1").out.startswith("abs(-3) -> ")


def test_witnesses_take_a_compiler_s_object(cli):
    require(GCC, "qemu-ppc", "tcc")
    assert (
        cli(
            "check", "a.il", "--cc", GCC, "--witnesses", "--input", "x=3", a_il="let x = extern exit (x) in x"
        ).status
        == 0
    )
    assert cli("check", "a.il", "--cc", "tcc", "--witnesses").status == 2


def test_witnesses_agree_in_a_campaign_and_can_disagree(cli, monkeypatch):
    require(GCC, "qemu-ppc")
    assert cli("fuzz", "--witnesses", "--programs", 16, "--seed", 3).status == 0
    honest = witnesses.run_on_qemu
    with monkeypatch.context() as patched:
        patched.setattr(witnesses, "_QEMU", "false")
        assert cli("check", "a.il", "--witnesses", a_il="x").status == 2
    monkeypatch.setattr(
        witnesses, "run_on_qemu", lambda *run: [each._replace(value=-7) for each in honest(*run)]
    )
    ran = cli("check", "a.il", "--witnesses", "--json", "--reduce-seconds", 0, a_il="x * x")
    assert [finding["phase"] for finding in ran.json["findings"]] == ["witnesses"]
