"""A finding needs a culprit, and each bug is one finding."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

import cotrace
from compiler.middle import sccp
from cotrace.campaign import plan
from cotrace.il import Binary, bottom_up, map_expressions
from cotrace.workers.worker import in_worker
from tests.front_door.places import BUGGY, COTRACE


def with_rule(rule):
    return cotrace.Pass(lambda program: map_expressions(program.body, lambda expr: bottom_up(expr, rule)))


def two_wrong_rules(expr):
    match expr:
        case Binary("/", Binary("*", left, factor), divisor) if factor == divisor:
            return left
        case Binary("<" | ">=" as op, Binary("-", left, right), 0):
            return Binary(op, left, right)
        case Binary("+", left, 0):
            return left
    return expr


def two_exceptions(expr):
    if isinstance(expr, Binary) and expr.op == "/":
        raise ValueError(f"cannot divide {expr}")
    if isinstance(expr, Binary) and expr.op == ">=":
        raise ValueError(f"cannot compare {expr}")
    return expr


@pytest.mark.parametrize("rule", [two_wrong_rules, two_exceptions])
def test_two_bugs_in_one_pass_are_two_findings_with_any_number_of_workers(rule, tmp_path):
    def findings(workers):
        out = tmp_path / str(workers)
        result = cotrace.fuzz(with_rule(rule), programs=250, seed=1, workers=workers, out=out)
        assert sorted(map(str, out.iterdir())) == sorted(each.path for each in result.findings)
        return [(each.program, each.count) for each in result.findings]

    alone = findings(1)
    assert sorted("/" in program.rpartition("semantics")[2] for program, _ in alone) == [False, True]
    assert findings(3) == alone


def test_one_bug_is_one_finding():
    assert len(cotrace.fuzz(cotrace.Pass.from_file(BUGGY), programs=300, seed=3, workers=1).findings) == 1


def test_a_campaign_for_a_pass_checks_only_that_pass_unless_asked():
    keep = cotrace.Pass(lambda program: program)
    assert list(cotrace.fuzz(keep, programs=4, workers=1).phases_run) == ["custom"]
    assert {"sccp", "custom", "ppc"} < set(
        cotrace.fuzz(keep, programs=4, workers=1, all_phases=True).phases_run
    )


@pytest.mark.parametrize("failure", ["1 // 0", "'1 / 0'"], ids=["crash", "wrong-trace"])
def test_a_pass_that_fails_only_after_other_programs_is_reported_as_that(cli, failure):
    text = "seen = []\ndef tired(program):\n    seen.append(1)\n"
    text += f"    return {failure} if len(seen) > 5 else program"
    ran = cli("fuzz", "--programs", 12, "-n", 1, "--seed", 1, "--pass", "a.py:tired", "--json", a_py=text)
    finding = ran.json["findings"][0]
    assert ("only after other programs" in finding["message"], finding["path"]) == (True, None)
    assert cli(*finding["reproduce"].split()[1:]).status == 1


def test_a_pass_that_is_killed_once_is_not_blamed(tmp_path):
    def unlucky(program):
        if not (tmp_path / "happened").exists():
            (tmp_path / "happened").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return program

    assert cotrace.check(cotrace.parse("x"), cotrace.Pass(unlucky)).verdict == "pass"
    (tmp_path / "happened").unlink()
    result = cotrace.fuzz(cotrace.Pass(unlucky), programs=5, workers=1)
    assert (result.verdict, result.programs, "signal 9" in result.notes[0]) == ("pass", 5, True)


def exhaust(*_):
    raise MemoryError


@pytest.mark.parametrize("trouble", [exhaust, lambda *_: os.kill(os.getpid(), signal.SIGKILL)])
def test_out_of_memory_is_inconclusive_with_its_cause(monkeypatch, trouble):
    monkeypatch.setattr(sccp, "constants", trouble)
    for result in (cotrace.check(cotrace.parse("x + 1")), cotrace.fuzz(programs=3, workers=1)):
        assert (result.verdict, result.findings) == ("inconclusive", [])
        assert "out of memory" in " ".join(result.notes)


@pytest.mark.parametrize("mebibytes", [150, 300, 600])
def test_a_memory_cap_is_nobodys_bug(tmp_path, mebibytes):
    (tmp_path / "a.il").write_text("x * y + 1")
    ran = subprocess.run(
        [*COTRACE, "check", "a.il"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2),
    )
    assert ran.returncode == 0 or (ran.returncode, "memory" in ran.stdout) == (3, True), (
        ran.stdout + ran.stderr
    )


def test_a_pass_that_prints_into_a_closed_pipe_has_not_crashed(tmp_path):
    (tmp_path / "a.py").write_text("def chatty(program):\n    print('hello')\n    return program")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COTRACE, "fuzz", "--programs", "4", "--pass", "a.py:chatty"]
    assert subprocess.run(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=writer).returncode == 0
    os.close(writer)


def test_a_pass_that_is_stopped_for_a_while_has_not_hung():
    def paused(program):
        subprocess.Popen(["sh", "-c", f"sleep 2; while kill -CONT {os.getpid()}; do sleep 0.1; done 2>&-"])
        os.kill(os.getpid(), signal.SIGSTOP)
        return program

    assert cotrace.check(cotrace.parse("x"), cotrace.Pass(paused), timeout=0.5).verdict == "pass"


def test_a_generator_that_hangs_costs_one_program(monkeypatch):
    draw = plan.draw_case
    monkeypatch.setattr(
        plan,
        "draw_case",
        lambda seed, number, *a, **k: time.sleep(1000) if number == 2 else draw(seed, number, *a, **k),
    )
    result = cotrace.fuzz(programs=5, seed=1, workers=1, timeout=1)
    assert (result.programs, result.findings) == (4, [])
    assert result.notes == ["program 2 is left out, because the generator did not finish in time"]


def test_a_campaign_that_is_mostly_inconclusive_is_no_pass(cli):
    ran = cli("fuzz", "--programs", 40, "--seed", 1, "-n", 1, "--fuel", 12, "--json")
    assert (ran.status, 0 < ran.json["conclusive"] < 0.5) == (3, True)
    assert "out of fuel" in ran.err


def test_a_campaign_that_loses_its_only_worker_is_no_pass(cli):
    text = (
        "import os, psutil\nseen = []\ndef fatal(program):\n    seen.append(1)\n    if len(seen) == 15:\n"
        "        psutil.Process().parent().parent().kill()\n    return program"
    )
    ran = cli("fuzz", "--programs", 2000, "--tx", "popen", "--pass", "a.py:fatal", "--json", a_py=text)
    assert (ran.status, ran.json["findings"], ran.json["unchecked"] > 1000) == (3, [], True)


HOSTILE = ["-x.il", "--pass-command=touch ran #.il", "a\x1b[2J\x07.il", "$(touch ran)'.il"]


@pytest.mark.parametrize("name", HOSTILE)
def test_a_files_name_stays_text(cli, name):
    Path(name).write_text("x - 1")
    swap = ("--pass-command", "sed 's/ - / + /'")
    for words in (("replay", *swap, "."), ("equiv", "--", name, "b.il")):
        ran = cli(*words, b_il="x")
        assert ran.status == 1
        assert (ran.out + ran.err).replace("\n", "").isprintable()
        command = ran.out.partition("reproduce\n")[2].splitlines()[0].replace("cotrace", " ".join(COTRACE), 1)
        assert subprocess.run(command, shell=True, capture_output=True).returncode == 1
    assert not Path("ran").exists()
    assert cli("run", "--", name + "\x1b").err.strip().isprintable()


def test_replay_stays_inside_the_corpus_and_opens_only_files(cli):
    Path("corpus").mkdir()
    Path("secret.il").write_text("the secret")
    Path("corpus/good.il").write_text("1")
    Path("corpus/alias.il").symlink_to("good.il")
    Path("corpus/link.il").symlink_to("../secret.il")
    os.mkfifo("corpus/pipe.il")
    ran = cli("replay")
    assert (ran.status, ran.out.count("phases passed"), "the secret" in ran.err) == (2, 2, False)
    assert "link.il: not replayed: it is a link" in ran.err
    assert "pipe.il: not replayed: it is not a regular file" in ran.err


@pytest.mark.parametrize(
    ("message", "shown"), [("Signal 15 ignored due to race condition", False), ("disk full", True)]
)
def test_a_signal_that_comes_as_a_worker_ends_prints_no_traceback(capfd, message, shown):
    class Raises:
        def __del__(self):
            raise OSError(message)

    assert in_worker(lambda: bool(Raises()))
    assert (message in capfd.readouterr().err) == shown
