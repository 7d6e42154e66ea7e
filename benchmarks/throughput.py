"""Programs a second: cotrace beside the usual loop of Csmith, PowerPC GCC and QEMU, on one core.

Run it as `python benchmarks/throughput.py [SECONDS]` on a quiet machine. It needs Debian's `csmith`,
`libcsmith-dev`, `gcc-powerpc-linux-gnu`, `libc6-dev-powerpc-cross` and `qemu-user`. It also measures a
second worker, and the start-up of `cotrace run`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

COTRACE = str(Path(sys.executable).with_name("cotrace"))
SMALL_PASS = f"{Path(__file__).resolve().parents[1] / 'examples' / 'fold.py'}:fixed"
CSMITH = (
    "csmith --max-funcs 1 --no-arrays --no-pointers --no-structs --no-unions --no-longlong --no-volatiles"
    " --max-block-depth 3"
)


def csmith_rate(seconds):
    """A program that does not end in a second is dropped. The rate without its time, and the rate with it."""
    spent = checked = seed = 0
    beginning = time.monotonic()
    while spent < seconds:
        seed += 1
        started = time.monotonic()
        subprocess.run([*CSMITH.split(), "--seed", str(seed), "-o", "p.c"], check=True)
        outputs = set()
        try:
            for level in ("-O0", "-O2"):
                build = [
                    "powerpc-linux-gnu-gcc",
                    level,
                    "-w",
                    "-static",
                    "-I/usr/include/csmith",
                    "p.c",
                    "-o",
                    "p",
                ]
                subprocess.run(build, check=True)
                outputs.add(subprocess.run(["qemu-ppc", "p"], capture_output=True, timeout=1).stdout)
        except subprocess.TimeoutExpired:
            continue
        assert len(outputs) == 1, f"GCC miscompiles Csmith's seed {seed}"
        spent, checked = spent + time.monotonic() - started, checked + 1
    return checked / spent, checked / (time.monotonic() - beginning)


def cotrace_rate(seconds, workers, *flags):
    """By the clock outside the process, so start-up counts."""
    started = time.monotonic()
    command = [COTRACE, "fuzz", "--seconds", str(seconds), "--seed", "1", "-n", str(workers), "--json"]
    result = json.loads(subprocess.run([*command, *flags], capture_output=True, check=True).stdout)
    return result["programs"] / (time.monotonic() - started), result


def start_up():
    Path("small.il").write_text("let x = 6 in x * 7")
    times = []
    for _ in range(15):
        started = time.monotonic()
        subprocess.run([COTRACE, "run", "small.il"], check=True, stdout=subprocess.DEVNULL)
        times.append(time.monotonic() - started)
    return median(times)


def main():
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 30
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, cores[:1])
    usual, with_timeouts = csmith_rate(seconds)
    print(f"Csmith, GCC -O0 and -O2, QEMU: {usual:6.1f} programs/s")
    print(f"    with its time-outs counted: {with_timeouts:5.1f} programs/s")
    for name, flags in {
        "a small pass": ("--pass", SMALL_PASS, "--search", "plain"),
        "every phase": (),
    }.items():
        one, result = cotrace_rate(seconds, 1, *flags)
        print(f"cotrace, {name + ':':22}{one:6.1f} programs/s, {one / usual:.1f} times that")
        print(f"    {result['mean_statements']} statements on average, {result['conclusive']:.1%} conclusive")
    os.sched_setaffinity(0, cores[:2])
    two, _ = cotrace_rate(seconds, 2)
    print(f"cotrace, two workers:          {two:6.1f} programs/s, {two / one:.2f} times one")
    print(f"cotrace run on a small file:   {start_up():6.3f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
