"""The memory of a long campaign, summed over its processes, once a minute. Linux only.

Run it as `python benchmarks/memory.py [MINUTES]`.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path


def proportional_size(pid):
    """In MiB, with the process's descendants. A page that several share counts once in all."""
    process = Path("/proc", str(pid))
    own = int(re.search(r"^Pss:\s+(\d+)", (process / "smaps_rollup").read_text(), re.MULTILINE)[1]) / 1024
    children = (process / "task" / str(pid) / "children").read_text().split()
    return own + sum(map(proportional_size, children))


def main():
    minutes = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as summary:
        command = [sys.executable, "-m", "cotrace", "fuzz", "--seconds", str(60 * minutes + 5)]
        campaign = subprocess.Popen(command, cwd=folder, stdout=summary, stderr=subprocess.DEVNULL)
        for minute in range(1, minutes + 1):
            try:
                campaign.wait(60)
            except subprocess.TimeoutExpired:
                print(f"minute {minute:3}: {proportional_size(campaign.pid):6.1f} MiB", flush=True)
        campaign.wait()
        summary.seek(0)
        print(summary.read())


if __name__ == "__main__":
    main()
