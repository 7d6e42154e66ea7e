"""Fuzzes a parser with Atheris: any bytes give a clear error, or a program that survives printing.

    pip install atheris
    python benchmarks/fuzz_parsers.py il -max_total_time=600

The language is `il`, `while` or `linear`. Further arguments go to libFuzzer.
"""

import sys
import tempfile
from dataclasses import fields, is_dataclass
from pathlib import Path

from semantics.il.program import Program
from semantics.languages import (
    Interpreted,
    format_program,
    language_of,
    parse_program,
    run_fast,
    run_reference,
)
from semantics.limits import deep_recursion
from semantics.machine_code import MachineCode
from semantics.text.decoding import decode
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome, Stimulus

SEEDS = {
    "il": (
        "// semantics: functional\n// input-locations: n -> A, m -> (unused)\n# a, b;\n% A -> B;\n"
        "fun f (x, y) = if x <= 0 then y else g x and fun g x = f (x - 1, x * -2) in f (A, 0x1F)",
        "let a = extern get () in $0 := !a == ?b; let c = extern put (a / $0, -(3)) in (a ≤ c) != −1",
    ),
    "while": (
        "x := extern get (1, n); // a comment\nwhile (x > 0) { x := x - 1; }\n"
        "if (!x = y) { return x / y; } else if (?y) { ; } else { y := -0x10 * $1; } return y;",
    ),
    "linear": (
        "inputs (a, b)\nlabel top\nsetstack local0 = r3\ncall put 2\ngetstack r4 = local0\n"
        "op r3 = r4 - 1\ncond r3 != -1 goto top\ngoto end\nlabel end\nreturn",
    ),
}


def check(language: str, data: bytes) -> None:
    """The fuzz target."""
    filename = f"input.{language}"
    try:
        program = parse_program(decode(data, filename), f".{language}", filename)
    except InputError as error:
        message = str(error)
        assert message.startswith(f"{filename}:") and len(message) < 600, message
        assert message.replace("\n", "").isprintable(), ascii(message)
        return
    assert not isinstance(program, MachineCode)
    check_round_trip(program)
    _check_runs(program)


def check_round_trip(program: Interpreted) -> None:
    printed = decode(format_program(program).encode(), "printed")
    assert shape(parse_program(printed, language_of(program).suffix)) == shape(program)


def shape(node: object) -> object:
    """A syntax tree as plain values, which compare by structure."""
    if isinstance(node, Program):
        return node.semantics, dict(node.locations), shape(node.body)
    if is_dataclass(node):
        return type(node).__name__, [shape(getattr(node, field.name)) for field in fields(node)]
    return [shape(each) for each in node] if isinstance(node, tuple) else node


def _check_runs(program: Interpreted) -> None:
    stimulus = Stimulus({name: index for index, name in enumerate(program.inputs)}, (1, 0, -1))
    slow, fast = run_reference(program, stimulus, Budget(60)), run_fast(program, stimulus, Budget(60))
    # The two may notice a repeated state at different steps.
    endless = {slow.outcome, fast.outcome} <= {Outcome.DIVERGES, Outcome.OUT_OF_FUEL}
    assert slow == fast or (endless and slow.events == fast.events), (slow, fast)


def main() -> None:
    import atheris  # type: ignore[import-untyped]

    if len(sys.argv) < 2 or sys.argv[1] not in SEEDS:
        sys.exit(__doc__)
    language = sys.argv[1]
    atheris.instrument_all()
    with tempfile.TemporaryDirectory() as corpus, deep_recursion():
        for index, seed in enumerate(SEEDS[language]):
            for encoding in ("utf-8", "utf-16"):
                Path(corpus, f"{index}.{encoding}").write_text(seed, encoding)
        atheris.Setup(
            [sys.argv[0], corpus, "-max_len=400", *sys.argv[2:]], lambda data: check(language, data)
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
