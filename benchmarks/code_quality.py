"""Executed instructions, loads and stores of cotrace's code, beside GCC -O2 on the same programs as C.

Run it as `python benchmarks/code_quality.py [FOLDER]`. It needs `powerpc-linux-gnu-gcc`. Counts are exact.
The default folder is `programs`. Those in `held_out` are only for measuring: never tune to them.
"""

import sys
from collections import Counter
from pathlib import Path
from statistics import geometric_mean

import cotrace
from cotrace.files import read_program
from oracles.outside.c_compiler import compile_c
from semantics.languages import externs_of
from semantics.machine_code import MachineCode

GCC = "powerpc-linux-gnu-gcc -O2 -fno-pic"
SETTINGS = [cotrace.Options(k, spiller) for spiller in ("belady", "split", "simple") for k in (26, 8, 4, 2)]


def count(code, stimulus, expected):
    counts = Counter()

    def note(step):
        mnemonic = step.text.split()[0]
        counts["instructions"] += 1
        counts["loads"] += mnemonic.startswith(("lw", "lm", "lb", "lh"))
        counts["stores"] += mnemonic.startswith("st")

    trace = cotrace.run(code, stimulus.inputs, stimulus.replies, on_step=note)
    assert trace[:3] == expected[:3], "the code is wrong"
    return counts


def cell(counts):
    return f"{counts['instructions']:>8} {counts['loads']:>6} {counts['stores']:>6}"


def main(folder):
    rows = []
    print(f"{'':18} {'GCC -O2, loads, stores':>22}   {'cotrace, loads, stores':>22}  ratio")
    for path in sorted(folder.iterdir()):
        program, recorded = read_program(path)
        stimulus = recorded.stimulus
        expected = cotrace.run(program, stimulus.inputs, stimulus.replies)
        theirs = compile_c(GCC, cotrace.emit_c(program), 60)
        gcc = count(
            MachineCode(theirs, inputs=program.inputs, externs=externs_of(program)), stimulus, expected
        )
        ours = [count(cotrace.compile(program, options), stimulus, expected) for options in SETTINGS]
        rows.append((gcc, ours))
        ratio = ours[0]["instructions"] / gcc["instructions"]
        print(f"{path.name:18} {cell(gcc)}   {cell(ours[0])}  {ratio:5.2f}")
    print(f"\n{'all programs':18} {'total, loads, stores':>22}  geometric mean of the ratios")
    print(f"{'GCC -O2':18} {cell(sum((gcc for gcc, _ in rows), Counter()))}")
    for index, options in enumerate(SETTINGS):
        ratio = geometric_mean(ours[index]["instructions"] / gcc["instructions"] for gcc, ours in rows)
        total = sum((ours[index] for _, ours in rows), Counter())
        print(f"{options.spiller:8} k = {options.k:<5} {cell(total)}  {ratio:5.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("programs"))
