"""Each operator at the edges: the interpreter, our PowerPC code and GCC's agree on QEMU."""

from itertools import product

import pytest

import cotrace
from oracles.outside.witnesses import run_on_qemu
from semantics.languages import run_fast
from semantics.machine_code import MachineCode
from semantics.traces import Budget, Outcome, Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE
from tests.outside.compilers import GCC, compiled
from tests.tools import require

EDGES = (MIN_VALUE, MIN_VALUE + 1, -65536, -32769, -8, -2, -1, 0, 1, 2, 7, 31, 32, 32768, 65535, MAX_VALUE)
DIVISION = [(a, b) for a, b in product(EDGES, EDGES) if b and (a, b) != (MIN_VALUE, -1)]
SHIFT = list(product(EDGES, (0, 1, 15, 16, 30, 31)))
# Written apart from the emitter, so that the two cannot share a misreading.
OPERATORS = {
    "x % y": ("x % y", DIVISION),
    "x & y": ("x & y", list(product(EDGES, EDGES))),
    "x | y": ("x | y", list(product(EDGES, EDGES))),
    "x ^ y": ("x ^ y", list(product(EDGES, EDGES))),
    "~x": ("~x", list(product(EDGES, [0]))),
    "x << y": ("(unsigned)x << y", SHIFT),
    "x >> y": ("x >> y", SHIFT),
    "x >>> y": ("(unsigned)x >> y", SHIFT),
}


@pytest.mark.parametrize("source", OPERATORS)
def test_an_operator_agrees_with_gcc(source):
    """The operands come as replies. The right one is also a constant, for which other instructions serve."""
    require(GCC, "qemu-ppc")
    c, pairs = OPERATORS[source]
    uses = ["y", *[f"({b})" for b in dict.fromkeys(b for _, b in pairs if b != -1)]]
    ours = "".join(f"r := extern put ({source.replace('y', y)});" for y in uses)
    theirs = "".join(f"put({c.replace('y', f'(int){y}')});" for y in uses)
    program = cotrace.parse(
        f"while (n) {{ x := extern get (); y := extern get (); {ours} n := n - 1; }} return 0;", "while"
    )
    text = f"int il_main(int n) {{ for (; n; n--) {{ int x = get(), y = get(); {theirs} }} return 0; }}"
    replies = tuple(value for pair in pairs for value in (*pair, *[0] * len(uses)))
    stimulus = Stimulus({"n": len(pairs)}, replies)
    expected = run_fast(program, stimulus, Budget(100_000))
    assert expected.outcome is Outcome.RESULT
    gcc = compiled(f"{GCC} -O1", f"int get(void), put(int);\n{text}")
    for code in (MachineCode(gcc, inputs=("n",), externs={"get": 0, "put": 1}), cotrace.compile(program)):
        (trace,) = run_on_qemu(code, [stimulus], [expected])
        assert trace[:3] == expected[:3]
