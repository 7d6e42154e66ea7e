"""How soon a campaign finds each fault of faults.toml, which phase it blames, and how small the case gets.

Run it as `python benchmarks/seeded_faults.py [FAULT...]`. Each fault goes into a temporary copy of the
packages. The seconds are the campaign's own, up to the finding and without its reduction. The exit status
is 1 if a fault is missed or blamed on the wrong phase.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("semantics", "compiler", "ppc_emu", "generators", "oracles", "cotrace")


class Fault(NamedTuple):
    blame: list[str]
    file: str
    old: str
    new: str

    def patched(self, root):
        text = (root / "compiler" / self.file).read_text()
        if (count := text.count(self.old)) != 1:
            raise ValueError(f"{self.old!r} occurs {count} times in {self.file}")
        return text.replace(self.old, self.new)


class Catch(NamedTuple):
    programs: int
    seconds: float
    phase: str
    statements: int
    blamed_rightly: bool


_CATALOGUE = tomllib.loads(Path(__file__).with_name("faults.toml").read_text())
FAULTS = {name: Fault(**fields) for name, fields in _CATALOGUE.items()}


def _python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@contextmanager
def seeded(fault):
    """A folder in which Python imports a compiler with the fault."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        for package in PACKAGES:
            shutil.copytree(ROOT / package, folder / package)
        (folder / "compiler" / fault.file).write_text(fault.patched(folder))
        imported = _python(folder, "-c", "import compiler; print(compiler.__file__)").stdout
        if not Path(imported.strip()).is_relative_to(folder):
            raise RuntimeError(f"Python imports {imported.strip()} instead of the copy")
        yield folder


def hunt(fault, folder, seed, *flags):
    """What a campaign in that folder finds first, or None."""
    command = ["-m", "cotrace", "fuzz", "-x", "--json", "--seed", str(seed), "--out", f"out{seed}", *flags]
    process = _python(folder, *command)
    if not process.stdout:
        raise RuntimeError(f"the campaign did not run:\n{process.stderr}")
    campaign = json.loads(process.stdout)
    if not campaign["findings"]:
        return None
    finding = campaign["findings"][0]
    phase, seconds = finding["phase"], finding["found_after_seconds"]
    return Catch(campaign["programs"], seconds, phase, finding["statements"], phase in fault.blame)


def _row(name, catches):
    def column(field, spec):
        return "".join(format(getattr(each, field), spec) if each else f"{'-':>6}" for each in catches)

    phases = {each.phase + " (WRONG)" * (not each.blamed_rightly) if each else "MISSED" for each in catches}
    figures = [column("programs", "6"), column("seconds", "6.1f"), column("statements", "6")]
    return _line(name, figures, ", ".join(sorted(phases)), len(catches))


def _line(name, figures, blamed, seeds):
    cells = "".join(figure.rjust(max(10, 6 * seeds)) + " |" for figure in figures)
    return f"{name:{max(map(len, FAULTS))}} |{cells} {blamed}"


def _print_totals(catches, limit):
    found = [each for each in catches if each]
    print(f"\nfound within {limit}: {len(found)} of {len(catches)} campaigns")
    if found:
        times, sizes = [each.seconds for each in found], [each.statements for each in found]
        print(f"blamed rightly: {sum(each.blamed_rightly for each in found)} of {len(found)}")
        print(f"seconds to find: median {median(times):.1f}, worst {max(times):.1f}")
        print(f"reduced statements: median {median(sizes):g}, worst {max(sizes)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("faults", nargs="*", metavar="FAULT", help="part of a name; the default is all")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], metavar="N")
    parser.add_argument("-n", "--workers", type=int, default=1, help="for each campaign")
    parser.add_argument("-j", "--jobs", type=int, default=2, help="how many campaigns run at once")
    parser.add_argument(
        "--programs", type=int, help="the number that counts as a miss, in place of the seconds"
    )
    parser.add_argument("--reduce-seconds", default="5")
    parser.add_argument("--seconds", type=float, default=60, help="when a fault counts as missed")
    options = parser.parse_args()
    names = [name for name in FAULTS if any(part in name for part in options.faults or [""])]
    if not names:
        parser.error("no fault has such a name")
    unit, limit = ("programs", options.programs) if options.programs else ("seconds", options.seconds)
    flags = (f"--{unit}", str(limit), "-n", str(options.workers), "--reduce-seconds", options.reduce_seconds)

    def catches_of(name):
        with seeded(FAULTS[name]) as folder:
            return [hunt(FAULTS[name], folder, seed, *flags) for seed in options.seeds]

    print(_line("fault", ["programs", "seconds", "statements"], "blamed", len(options.seeds)))
    everything = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for name, catches in zip(names, pool.map(catches_of, names), strict=True):
            print(_row(name, catches), flush=True)
            everything += catches
    _print_totals(everything, f"{limit:g} {unit}")
    return 0 if all(each and each.blamed_rightly for each in everything) else 1


if __name__ == "__main__":
    sys.exit(main())
