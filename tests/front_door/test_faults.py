"""Each of these faults is caused for real."""

import ctypes
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from keystone import Ks
from unicorn import Uc

import cotrace
from compiler.back import ppc
from tests.front_door.places import COTRACE, PASSES

DROPS_CALLS = ["--pass", f"{PASSES}:drop_unused_calls"]


def once(marker, misbehave, behave):
    """Workers are forked, so only a file can tell them that it has happened."""

    def patched(*args, **kwargs):
        if not marker.exists():
            marker.touch()
            misbehave()
        return behave(*args, **kwargs)

    return patched


@pytest.mark.parametrize(
    ("owner", "name", "misbehave", "kind"),
    [
        (Ks, "asm", lambda: ctypes.string_at(0), "crash"),
        (Uc, "emu_start", os.abort, "crash"),
        (ppc, "operation", lambda: ctypes.CDLL(None).sleep(1000), "hang"),
    ],
    ids=["keystone", "unicorn", "hang-in-c"],
)
def test_a_crash_or_a_hang_counts_only_if_it_happens_again(
    tmp_path, monkeypatch, owner, name, misbehave, kind
):
    monkeypatch.setattr(owner, name, once(tmp_path / "happened", misbehave, getattr(owner, name)))
    result = cotrace.fuzz(programs=10, seed=1, workers=1, out=tmp_path, timeout=1, reduce_seconds=0)
    assert (result.programs, result.phases_run["ppc"], result.verdict) == (10, 10, "pass")
    assert "passed in a fresh process" in result.notes[0]
    monkeypatch.setattr(owner, name, lambda *_, **__: misbehave())
    (finding,) = cotrace.fuzz(
        programs=10, seed=1, workers=1, timeout=1, reduce_seconds=0, stop_at_first=True
    ).findings
    assert (finding.phase, finding.kind) == ("ppc", kind)


def test_a_campaign_goes_on_after_each_segfault_of_a_pass(tmp_path):
    subject = cotrace.Pass.from_file(f"{PASSES}:segfaults")
    result = cotrace.fuzz(subject, programs=30, seed=1, out=tmp_path)
    (finding,) = result.findings
    assert (result.programs, finding.kind, finding.statements <= 2) == (30, "crash", True)
    assert 1 < finding.count < 30


def start_campaign(folder, *flags):
    command = [*COTRACE, "fuzz", "--seed", "1", "-n", "2", "--json", *flags]
    return subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
    )


def wait_until(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    pytest.fail("it did not happen")


def processes_in_session(leader):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent, _, session = stat.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        if int(session) == leader and state != "Z":
            found.append((int(stat.parent.name), int(parent)))
    return found


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_prints_the_summary_and_keeps_the_finding(tmp_path, number):
    process = start_campaign(tmp_path, "--seconds", "200", *DROPS_CALLS)
    wait_until(lambda: list(tmp_path.glob("corpus/*.*il*")))
    os.killpg(process.pid, number)
    out, err = process.communicate(timeout=100)
    summary = json.loads(out)
    assert (process.returncode, summary["interrupted"], b"Traceback" in err) == (1, True, False)
    assert (tmp_path / summary["findings"][0]["path"]).is_file()
    wait_until(lambda: not processes_in_session(process.pid))


def test_after_kill_9_every_case_is_whole_and_no_worker_stays(tmp_path):
    process = start_campaign(tmp_path, "--seconds", "200", *DROPS_CALLS)
    wait_until(lambda: list(tmp_path.glob("corpus/*.*il*")))
    process.kill()
    process.communicate(timeout=100)
    report = cotrace.replay(tmp_path / "corpus", cotrace.Pass.from_file(DROPS_CALLS[1]))
    assert (report.verdict, report.errors) == ("fail", [])
    wait_until(lambda: not processes_in_session(process.pid))


def test_a_killed_shard_is_replaced(tmp_path):
    process = start_campaign(tmp_path, "--programs", "200")
    shards = wait_until(
        lambda: [pid for pid, parent in processes_in_session(process.pid) if parent == process.pid]
    )
    os.kill(shards[0], signal.SIGKILL)
    summary = json.loads(process.communicate(timeout=200)[0])
    assert (process.returncode, summary["programs"]) == (0, 200)
    assert "another took over" in summary["notes"][0]


def test_when_the_disk_is_full_nothing_is_half_written_and_the_finding_is_printed(tmp_path):
    ran = subprocess.run(
        [*COTRACE, "fuzz", "-x", "--seed", "1", "--out", "found", *DROPS_CALLS],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (ran.returncode, list((tmp_path / "found").iterdir())) == (1, [])
    assert "FINDING in phase custom" in ran.stdout
    assert "is not saved" in ran.stdout


@pytest.mark.parametrize(
    "words", [["generate", "--programs", "500"], ["phases"], ["fuzz", "--programs", "2"]]
)
def test_a_closed_pipe_prints_nothing(tmp_path, words):
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run([*COTRACE, *words], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert ran.returncode == 141
    assert [line for line in ran.stderr.splitlines() if "programs checked" not in line] == []
