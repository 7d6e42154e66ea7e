"""Time and peak memory of `cotrace check` on five shapes of program, at several sizes.

Run it as `python benchmarks/scale.py [STATEMENTS...]`. The time is CPU time, with that of start-up
taken off, which makes the ratio larger. `nest` is quadratic, and gets a tenth of each size.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from shapes import SHAPES


def measure(suffix, text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program" + suffix)
        path.write_text(text)
        process = subprocess.Popen(
            [sys.executable, "-m", "cotrace", "check", path], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, "the check did not pass"
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    sizes = [int(size) for size in sys.argv[1:]] or [2_000, 20_000]
    start_up = min(measure(".il", "0")[0] for _ in range(3))
    print(f"start-up: {start_up:.2f} s")
    print(f"{'':14}" + "".join(f"{size:>20,}" for size in sizes) + "   time, second over first")
    for name, shape in SHAPES.items():
        results = [measure(*shape(size // 10 if name == "nest" else size)) for size in sizes]
        cells = "".join(f"{seconds - start_up:9.2f} s {memory:4.0f} MiB" for seconds, memory in results)
        ratio = f"{(results[1][0] - start_up) / (results[0][0] - start_up):7.1f}" if len(sizes) > 1 else ""
        print(f"{name:14}{cells}{ratio}", flush=True)


if __name__ == "__main__":
    main()
