"""What can be told about a register of Linear code by looking a short way back or ahead."""

from semantics.abi import ARGUMENT_REGISTERS, CALLER_SAVED, RESULT_REGISTER
from semantics.expressions import Atom, variables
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

_BACK, _AHEAD = 12, 100


def reads(instruction: Instruction) -> tuple[Atom, ...]:
    if type(instruction) is Op:
        return variables(instruction.value)
    if type(instruction) is Cond:
        return instruction.left, instruction.right
    if type(instruction) is SetStack:
        return (instruction.source,)
    if type(instruction) is Call:
        return ARGUMENT_REGISTERS[: instruction.count]
    return (RESULT_REGISTER,) if type(instruction) is Return else ()


def written(instruction: Instruction) -> str | None:
    """The register that an instruction other than a call sets."""
    return instruction.target if type(instruction) is Op or type(instruction) is GetStack else None


def value_before(program: LinearProgram, index: int, operand: Atom) -> Atom:
    """The constant that the operand is sure to hold before that instruction, or else the operand."""
    if type(operand) is str:
        for each in reversed(program.code[max(0, index - _BACK) : index]):
            if type(each) is Label or type(each) is Call:
                break
            if written(each) == operand:
                return each.value if type(each) is Op and type(each.value) is int else operand
    return operand


def is_dead(program: LinearProgram, register: str, starts: list[int]) -> bool:
    """Is it certain that no way from these instructions reads the register before it sets it?"""
    pending, seen = list(starts), set()
    while pending:
        if (index := pending.pop()) in seen:
            continue
        seen.add(index)
        each = program.code[index]
        if register in reads(each) or len(seen) > _AHEAD:
            return False
        if type(each) is Goto or type(each) is Cond:
            pending.append(program.labels[each.label])
        sets = register in CALLER_SAVED if type(each) is Call else written(each) == register
        if not sets and type(each) is not Goto and type(each) is not Return:
            pending.append(index + 1)
    return True
