import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from oracles.outside import witnesses
from oracles.outside.driver import link_options
from tests.tools import require

GCC = "powerpc-linux-gnu-gcc"
CORRUPTING = f"""
import re, subprocess, sys
*_, source, _, target = sys.argv
text = subprocess.check_output(["{GCC}", "-O2", "-S", source, "-o", "-"], text=True)
text = re.sub(r"\\bdivw\\b", "divwu", text, count=1)
subprocess.run(["powerpc-linux-gnu-as", "-many", "-o", target], input=text, text=True, check=True)
"""


@pytest.mark.parametrize(
    "command",
    [f"{GCC} -O0", f"{GCC} -O2", f"{GCC} -Os", f"{GCC} -O2 -fno-pic", "clang --target=powerpc-linux-gnu -O2"],
)
def test_real_compilers_draw_no_finding(cli, command):
    require(command.split()[0])
    result = cli("fuzz", "--cc", command, "--programs", 96, "--seed", 2, "--json").json
    assert (result["programs"], result["findings"], list(result["phases_run"])) == (96, [], ["cc"])
    assert result["conclusive"] > 0.9


def test_one_corrupted_instruction_is_blamed_on_cc_with_a_report_that_builds(cli):
    require(GCC, "qemu-ppc")
    wrapper = shlex.join([sys.executable, "wrapper.py"])
    ran = cli("fuzz", "--cc", wrapper, "-x", "--seed", 2, "--programs", 1000, "--json", wrapper_py=CORRUPTING)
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


@pytest.mark.parametrize("flags", ["--target=x86_64-linux-gnu", "--target=powerpc-linux-gnu -mcpu=pwr9"])
def test_a_compiler_for_another_machine_is_bad_usage(cli, flags):
    require("clang")
    assert cli("check", "a.il", "--cc", f"clang {flags}", a_il="x").status == 2


def test_a_fault_that_needs_the_whole_batch_comes_with_it(cli):
    require(GCC)
    only_batches = CORRUPTING.replace("text = re.sub", "text = text if 'il_main_1' not in text else re.sub")
    wrapper = shlex.join([sys.executable, "wrapper.py"])
    flags = ("-x", "--seed", 2, "--programs", 1000, "--reduce-seconds", 0.2, "--json")
    (finding,) = cli("fuzz", "--cc", wrapper, *flags, wrapper_py=only_batches).json["findings"]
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
