"""How soon a campaign finds each mistake of benchmarks/mistakes, and how small the case gets.

Run it as `python benchmarks/reported_mistakes.py [WORD...]`. The seconds are the campaign's own, up to the
finding and without its reduction. With `--twins N` it checks the corrected twins on N programs each instead,
and the exit status is 1 if one draws a finding.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent
SMALL = 10


def campaign(reference, *flags):
    """What `cotrace fuzz -x --json` says of that pass."""
    command = [sys.executable, "-m", "cotrace", "fuzz", "-x", "--json", "--pass", reference, *flags]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if not process.stdout:
        raise RuntimeError(f"the campaign did not run:\n{process.stderr}")
    return json.loads(process.stdout)


def _line(name, report, found, programs, seconds="-", statements="-"):
    return f"{name:28} {report:36} {found:12} {programs:>8} {seconds:>8} {statements:>10}"


def _row(mistake, result):
    if not result["findings"]:
        return _line(mistake.name, mistake.report, "no", result["programs"])
    finding = result["findings"][0]
    figures = result["programs"], f"{finding['found_after_seconds']:.1f}", finding["statements"]
    return _line(mistake.name, mistake.report, finding["kind"], *figures)


def _print_totals(title, results):
    found = [result["findings"][0] for _, result in results if result["findings"]]
    control = [bool(result["findings"]) for mistake, result in results if mistake.about == "control"]
    print(f"\n{title}: a finding in {len(found)} of {len(results)} campaigns")
    print(f"  loops, ranges and branches: {sum(control)} of {len(control)}")
    if found:
        times, sizes = [each["found_after_seconds"] for each in found], [each["statements"] for each in found]
        print(f"  seconds to find: median {median(times):.1f}, worst {max(times):.1f}")
        print(f"  statements: median {median(sizes):g}, worst {max(sizes)}")
        print(f"  found on at most {SMALL} statements: {sum(size <= SMALL for size in sizes)}")


def main():
    sys.path.insert(0, str(ROOT))
    from benchmarks.mistakes import MISTAKES

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "words", nargs="*", metavar="WORD", help="part of a name, module or report, or `later`"
    )
    parser.add_argument("--twins", type=int, metavar="N", help="check the twins instead, on N programs each")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], metavar="N")
    parser.add_argument("-n", "--workers", default="2")
    parser.add_argument("--seconds", default="30", help="when a mistake counts as missed")
    parser.add_argument("--flags", type=shlex.split, default=[], help="for `fuzz`: --flags='--search plain'")
    options = parser.parse_args()
    chosen = [
        each
        for each in MISTAKES.values()
        for text in [f"{each.name} {each.module} {each.report} {'later' * each.later}"]
        if any(word in text for word in options.words or [""])
    ]
    if not chosen:
        parser.error("no mistake has such a name")
    limit = ("--programs", str(options.twins)) if options.twins else ("--seconds", options.seconds)
    print(
        _line("twin" if options.twins else "mistake", "report", "found", "programs", "seconds", "statements")
    )
    results = []
    for mistake in sorted(chosen, key=lambda each: each.later):
        for seed in options.seeds:
            flags = *limit, "-n", options.workers, "--seed", str(seed), *options.flags
            results.append((mistake, campaign(mistake.reference(twin=bool(options.twins)), *flags)))
            print(_row(*results[-1]), flush=True)
    groups = {
        "known while the search was written": [each for each in results if not each[0].later],
        "gathered after the search was frozen": [each for each in results if each[0].later],
    }
    if all(groups.values()):
        groups["all"] = results
    for title, group in groups.items():
        if group:
            _print_totals(title, group)
    return int(bool(options.twins) and any(result["findings"] for _, result in results))


if __name__ == "__main__":
    sys.exit(main())
