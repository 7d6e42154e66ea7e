"""Fuzzes the assembly reader or the ELF loader with Atheris (pip install atheris).

    python benchmarks/fuzz_machine_code.py assembly -max_total_time=600
    python benchmarks/fuzz_machine_code.py elf -max_total_time=600

Any bytes must give an `InputError`, or an image whose run gives a trace. Further options go to libFuzzer.
The seeds are what GCC and Clang make of a C file, so both must be installed.
"""

import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["ppc_emu"]):
    import ppc_emu.elf  # noqa: F401  (the loader would import it too late to be instrumented)
    from ppc_emu.loading import load
    from ppc_emu.machine import run_image

from semantics.machine_code import MachineCode
from semantics.text.errors import InputError
from semantics.traces import Budget, Stimulus

SEED = Path(__file__).parents[1] / "tests" / "ppc_emu" / "tables.c"
COMPILERS = (["powerpc-linux-gnu-gcc"], ["clang", "--target=powerpc-linux-gnu"])
OPTIONS = (["-Os", "-fno-pic"], ["-O2", "-fpic"], ["-O2", "-fPIC"])
SHORT_SEEDS = (
    "# inputs: a, b\nN = 4\nil_main: li r3, N*2+'a; 1: addic. 3,3,-1 /* c */\nbne+ cr0,1b\nb put # args: 1\n",
    "il_main: lis 9,x@ha; lwz 3,x@l(9); blr\n.pushsection .data\n.balign 8,1\nx: .long .-x\n.popsection\n",
    ".lcomm y,8,4\n.set z,y+4\nil_main: lis 9,f@h; ori 9,9,f@l; mtctr 9; crclr 4*cr1+eq\nbctrl # args: 9\n",
)


def load_and_run(content: str | bytes) -> None:
    with suppress(InputError):
        run_image(load(MachineCode(content)), Stimulus({"a": 4, "b": 2}), Budget(2000, 20), expected=())


def write_seeds(corpus: Path, assembly: bool) -> None:
    commands = [compiler + options for compiler in COMPILERS for options in OPTIONS]
    for number, command in enumerate(commands):
        subprocess.run([*command, "-S" if assembly else "-c", SEED, "-o", corpus / str(number)], check=True)
    if assembly:
        for number, text in enumerate(SHORT_SEEDS):
            (corpus / f"short{number}").write_text(text)


def main() -> None:
    if sys.argv[1:2] not in (["assembly"], ["elf"]):
        sys.exit(__doc__)
    assembly = sys.argv[1] == "assembly"
    with tempfile.TemporaryDirectory() as corpus:
        write_seeds(Path(corpus), assembly)
        atheris.Setup(
            [sys.argv[0], corpus, "-timeout=10", *sys.argv[2:]],
            lambda data: load_and_run(data.decode(errors="replace") if assembly else data),
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
