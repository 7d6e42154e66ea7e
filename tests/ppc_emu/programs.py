"""Short ways to write and run machine code."""

from ppc_emu.loading import load
from ppc_emu.machine import run_image
from semantics.machine_code import MachineCode
from semantics.traces import Budget, Stimulus

BUDGET = Budget(100_000)


def leaf(body):
    return f"# inputs: a, b\n.globl il_main\nil_main:\n{body}\nblr\n"


def framed(body, size=32):
    enter = f"stwu 1,-{size}(1); mflr 0; stw 0,{size + 4}(1)"
    return leaf(f"{enter}\n{body}\nlwz 0,{size + 4}(1); mtlr 0; addi 1,1,{size}")


def run(content, inputs=None, replies=(0,), budget=BUDGET, externs=None, **options):
    image = load(MachineCode(content, externs=externs or {}, filename="f.s"))
    return run_image(image, Stimulus(inputs or {"a": 1, "b": 2}, replies), budget, **options)
