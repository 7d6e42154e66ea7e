"""Campaigns under pytest, and on other machines."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import cotrace
from tests.front_door.places import BUGGY, PASSES

USERS_TESTS = f"""
from cotrace import Pass
from cotrace.testing import campaign, corpus_replay

mine = Pass.from_file({f"{PASSES}:drop_unused_calls"!r})
test_mine = campaign(mine, programs=32, search="plain")

class TestInAClass:
    test_cases = corpus_replay("corpus", mine)
"""


def run_pytest(folder, *flags):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


@contextmanager
def socket_worker(folder):
    """Gives the `--tx` specification of a worker whose files are in a folder of its own."""
    folder.mkdir(exist_ok=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    log = folder / "log"
    with log.open("w") as output:
        command = [sys.executable, "-u", "-m", "execnet.script.socketserver", address]
        server = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        while "Accept loop" not in log.read_text():
            assert server.poll() is None, log.read_text()
            time.sleep(0.05)
        yield f"socket={address}"
    finally:
        server.kill()
        server.wait()


def test_a_few_lines_give_a_sharded_campaign_and_replay_what_it_found(tmp_path):
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    first = run_pytest(tmp_path, "-n", "2")
    assert "2 failed" in first.stdout
    assert "FINDING in phase custom" in first.stdout
    assert "32 programs checked" in first.stdout
    second = run_pytest(tmp_path, "-k", "test_cases")
    assert f"{len(list((tmp_path / 'corpus').iterdir()))} failed" in second.stdout


def test_the_plugin_does_nothing_in_other_test_runs(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\ndef test():\n    ours = ('cotrace', 'semantics', 'compiler', 'unicorn', 'keystone')\n"
        "    loaded = sorted(name for name in sys.modules if name.startswith(ours))\n"
        "    assert loaded == ['cotrace', 'cotrace.pytest_plugin']\n"
    )
    ran = run_pytest(tmp_path, "-q")
    assert (ran.returncode, "cotrace" in ran.stdout) == (0, False)


def test_fuzz_on_socket_workers_needs_no_shared_disk(cli, tmp_path):
    with socket_worker(tmp_path / "one") as one, socket_worker(tmp_path / "two") as two:
        flags = ("--seed", 1, "--programs", 64, "--json", "--pass", "mine.py:drop_unused_calls")
        remote = cli("fuzz", "--tx", one, "--tx", two, *flags, mine_py=PASSES.read_text()).json
    local = cli("fuzz", "-n", 1, *flags).json
    assert remote["programs"] == 64
    assert Path(remote["findings"][0]["path"]).is_file()
    assert [(each["path"], each["count"]) for each in remote["findings"]] == [
        (each["path"], each["count"]) for each in local["findings"]
    ]
    assert [path.name for path in (tmp_path / "one").iterdir()] == ["log"]


def test_pytest_on_a_socket_worker_brings_findings_home(tmp_path):
    home, away = tmp_path / "home", tmp_path / "away"
    for folder in (home, away):
        folder.mkdir()
        (folder / "test_mine.py").write_text(USERS_TESTS)
    with socket_worker(away) as spec:
        ran = run_pytest(home, "--dist", "load", "--tx", f"{spec}//chdir={away}", "--cotrace-out", "found")
    assert "32 programs checked" in ran.stdout
    assert {path.suffix for path in (home / "found").iterdir()} in ({".il", ".html"}, {".while", ".html"})


def test_a_worker_that_cannot_be_reached_is_bad_usage(cli):
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        ran = cli("fuzz", "--programs", 1, "--tx", f"socket=127.0.0.1:{unserved.getsockname()[1]}")
    assert (ran.status, "cannot start the worker" in ran.err) == (2, True)


def test_a_function_cannot_travel():
    with pytest.raises(cotrace.InputError, match="from_file"):
        cotrace.fuzz(cotrace.Pass(cotrace.Pass.from_file(BUGGY).function), programs=1, gateways=["popen"])


@pytest.mark.parametrize("flags", [("--bril", 'sed s/"add"/"sub"/'), ("--pass-command", "sed 's/ - / + /'")])
def test_a_command_is_found_wrong_on_another_machine_and_under_pytest(cli, flags):
    ran = cli(
        "fuzz", "--tx", "popen", "-x", "--seed", 1, "--programs", 32, "--reduce-seconds", 0, "--json", *flags
    )
    assert ran.json["findings"][0]["kind"] == "wrong-trace"
    keyword = flags[0][2:].replace("-", "_")
    Path("test_it.py").write_text(
        "from cotrace.testing import campaign, corpus_replay\n"
        f"test_new = campaign({keyword}={flags[1]!r}, programs=16, exitfirst=True, reduce_seconds=0)\n"
        f"test_old = corpus_replay('corpus', {keyword}={flags[1]!r})\n"
    )
    assert "2 failed" in run_pytest(Path.cwd()).stdout
