"""Prints Linear, one instruction to a line."""

from semantics.expressions import format_expression
from semantics.linear.syntax import (
    Call,
    Cond,
    GetStack,
    Goto,
    Instruction,
    Label,
    LinearProgram,
    Op,
    Return,
    SetStack,
)


def format_linear(program: LinearProgram) -> str:
    lines = [f"inputs ({', '.join(program.inputs)})"]
    lines += [describe(each) if type(each) is Label else "  " + describe(each) for each in program.code]
    return "\n".join(lines) + "\n"


def describe(instruction: Instruction) -> str:
    match instruction:
        case Op(target, value):
            return f"op {target} = {format_expression(value)}"
        case GetStack(target, slot):
            return f"getstack {target} = {slot}"
        case SetStack(slot, source):
            return f"setstack {slot} = {source}"
        case Label(name):
            return f"label {name}"
        case Goto(label):
            return f"goto {label}"
        case Cond(op, left, right, label):
            return f"cond {left} {op} {right} goto {label}"
        case Call(extern, count):
            return f"call {extern} {count}"
        case Return():
            return "return"
