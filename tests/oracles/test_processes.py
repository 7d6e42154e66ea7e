"""Outside tools stay within their limits."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from oracles.outside.processes import Limit, run_tool
from oracles.outside.stopwatch import Stopwatch


def shell(script, timeout=60, **limits):
    return run_tool(["sh", "-c", script], timeout, **limits)


def test_a_filter_gets_all_its_input_and_its_outputs_stay_apart():
    text = b"x" * 1_000_000
    assert shell("cat; echo done >&2; exit 3", stdin=text) == (3, None, text, "done\n")
    assert shell("echo unread", stdin=text).stdout == b"unread\n"


@pytest.mark.parametrize("script", ["sleep 600", "while :; do :; done", "exec >&- 2>&-; sleep 600"])
def test_the_time_limit(script):
    assert shell(script, 0.1).exceeded is Limit.TIME


def test_the_limits_on_output_and_memory():
    assert shell("yes", most_output=1000).exceeded is Limit.OUTPUT
    hoarder = [sys.executable, "-c", "import time; x = b'x' * 50_000_000; time.sleep(600)"]
    assert run_tool(hoarder, 600, most_memory=40_000_000).exceeded is Limit.MEMORY


def test_a_process_that_gets_no_core_is_not_hung():
    with subprocess.Popen(["sh", "-c", "kill -STOP $$"]) as process:
        os.waitpid(process.pid, os.WUNTRACED)
        stopwatch = Stopwatch(process.pid, 0.05)
        looks = [time.sleep(stopwatch.pause) or stopwatch.expired() for _ in range(20)]
        process.kill()
    assert not any(looks)


def wait_until_gone(pid):
    for _ in range(3000):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.02)
    os.kill(pid, signal.SIGKILL)
    pytest.fail("it still runs")


def test_what_a_tool_leaves_running_is_ended():
    wait_until_gone(int(shell("sleep 600 & echo $!").stdout))


def test_a_tool_does_not_outlive_a_caller_that_is_killed(tmp_path):
    script = f"read line; echo $$ > {tmp_path}/pid; kill -9 $PPID; exec sleep 600"
    caller = f"from oracles.outside.processes import run_tool; run_tool(['sh', '-c', {script!r}], 600)"
    assert subprocess.run([sys.executable, "-c", caller]).returncode == -signal.SIGKILL
    wait_until_gone(int((tmp_path / "pid").read_text()))
