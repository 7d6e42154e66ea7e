from pathlib import Path

import pytest

import cotrace
from cotrace import Pass
from cotrace.cli.main import main
from tests.search import narrow_passes as passes

FILE = passes.__file__
FIRST_LONG_EPISODE = (8, 16)
"""This share skips the 128 fresh programs that a campaign begins with."""


def first_finding(subject, programs, **settings):
    settings = {"seed": 1, "workers": 1, "stop_at_first": True, "reduce_seconds": 600} | settings
    (finding,) = cotrace.fuzz(subject, programs=programs, **settings).findings
    assert (finding.phase, finding.kind) == ("custom", "wrong-trace")
    return finding


def test_a_rule_that_is_wrong_for_one_factor_is_found():
    assert "* 7340033" in first_finding(Pass(passes.one_factor), 320, share=FIRST_LONG_EPISODE).program


def test_an_output_that_differs_for_one_input_is_found():
    pytest.importorskip("z3")
    finding = first_finding(Pass(passes.one_input), 320, share=FIRST_LONG_EPISODE, reduce_seconds=0)
    assert "1234567891" in finding.stages[-1][2]


def test_branches_lead_to_a_rule_that_fresh_programs_do_not_fire():
    assert first_finding(Pass(passes.common_factor), 1500, share=(10, 16)).statements <= 3


def test_findings_and_figures_do_not_depend_on_the_workers():
    def outcome(workers):
        result = cotrace.fuzz(
            Pass(passes.one_factor), programs=340, seed=2, workers=workers, reduce_seconds=600
        )
        findings = [(each.program, each.count) for each in result.findings]
        return findings, result.programs, result.statements, result.changed, result.unreached

    alone = outcome(1)
    assert alone[0] and alone[1] == 340
    assert outcome(3) == alone


@pytest.mark.parametrize(
    ("placement", "languages"),
    [("sccp", ["While"]), ("while-to-il", ["While"]), ("uce", ["IL/I", "While"]), ("spill", ["IL/F"])],
)
def test_a_right_pass_is_not_blamed_anywhere(placement, languages):
    subject = Pass(passes.commuted, after=placement)
    result = cotrace.fuzz(subject, programs=128 + 50, share=FIRST_LONG_EPISODE, seed=1, languages=languages)
    assert (result.verdict, result.programs, result.notes) == ("pass", 50, [])
    assert result.conclusive > 0.8 and 0.2 < result.changed < 1
    assert set(result.languages) <= set(languages)


def test_a_command_gets_many_mutants_in_each_call(tmp_path):
    log = tmp_path / "log"
    subject = Pass(command=f"tee -a {log} | sed 's/ = -2147483647 then/ = -2147483648 then/'")
    assert "-2147483647" in first_finding(subject, 264, reduce_seconds=0).program
    assert max(text.count("if before") for text in log.read_text().split("// semantics")) > 20


@pytest.mark.parametrize("search", ["guided", "plain"])
def test_lines_that_never_ran_are_named(search):
    result = cotrace.fuzz(Pass(passes.commuted), programs=16, seed=1, workers=1, search=search)
    ((file, numbers),) = result.to_json()["unreached"].items()
    lines = {Path(file).read_text().splitlines()[number - 1].strip() for number in numbers}
    assert {"return 0", "return program"} <= lines
    assert 'return Binary("+", right, left)' not in lines
    assert result.to_json()["changed"] == result.phases_changed["custom"] / 16 > 0


def test_a_pass_that_changes_nothing_ends_in_a_warning(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main(["fuzz", "--programs=16", "-n1", "--seed=1", f"--pass={FILE}:idle"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("warning: the pass changed no program")
    assert main(["fuzz", "--programs=16", "-n1", "--seed=1", f"--pass={FILE}:commuted"]) == 0
    assert "warning" not in capsys.readouterr().out


def test_an_unknown_search_is_refused():
    with pytest.raises(cotrace.InputError, match="guided or plain"):
        cotrace.fuzz(programs=1, search="clever")
