"""Linear to PowerPC assembly: one function for the 32-bit System V ABI, in GNU `as` syntax."""

from typing import NamedTuple

from compiler.back.frame import Frame
from compiler.back.selection import comparison, fits, operation
from semantics.linear.syntax import (
    NEGATION,
    Call,
    Cond,
    GetStack,
    Goto,
    Label,
    LinearProgram,
    Op,
    Return,
    SetStack,
)
from semantics.machine_code import ARGUMENTS_COMMENT, INPUTS_COMMENT, MachineCode
from semantics.stages import Options, Stage
from semantics.text.errors import InputError

_BRANCH = {"<": "blt", "<=": "ble", ">": "bgt", ">=": "bge", "=": "beq", "!=": "bne"}
_EPILOGUE = "Lreturn"
_SHORT_EPILOGUE = 4


class _Branch(NamedTuple):
    op: str
    label: str


def ppc(stage: Stage, options: Options) -> Stage:
    program, entry = stage.program, options.entry
    assert isinstance(program, LinearProgram)
    if any(type(each) is Call and each.extern == entry for each in program.code):
        raise InputError(
            f"the extern {entry} has the name of the program's own function; choose another with --entry"
        )
    lines = [
        f"{INPUTS_COMMENT} {', '.join(program.inputs)}".rstrip(),
        "\t.text",
        "\t.align 2",
        f"\t.globl {entry}",
        f"\t.type {entry}, @function",
        f"{entry}:",
        *_relax(_without_dead_code(_select(program))),
        f"\t.size {entry}, .-{entry}",
        '\t.section .note.GNU-stack,"",@progbits',
    ]
    return Stage(MachineCode("\n".join(lines) + "\n", entry, program.inputs))


def _select(program: LinearProgram) -> list[str | Label | _Branch]:
    frame = Frame(program)
    epilogue = frame.epilogue()
    code = program.code
    returns = [index for index, each in enumerate(code) if type(each) is Return]
    # A long epilogue stands once, at the last return. A jump to another return goes straight there.
    shared = len(epilogue) > _SHORT_EPILOGUE
    returning = {label for label, index in program.labels.items() if type(code[index + 1]) is Return}
    items: list[str | Label | _Branch] = [*frame.prologue()]
    for index, each in enumerate(code):
        if type(each) is Op:
            items += operation(each.target, each.value)
        elif type(each) is GetStack:
            items += frame.access("lwz", each.target, each.slot)
        elif type(each) is SetStack:
            items += frame.access("stw", each.source, each.slot)
        elif type(each) is Call:
            items.append(f"bl {each.extern} {ARGUMENTS_COMMENT} {each.count}")
        elif type(each) is Label:
            items.append(each)
        elif type(each) is Goto:
            items.append(f"b .{_EPILOGUE if shared and each.label in returning else each.label}")
        elif type(each) is Cond:
            test, op = comparison(each.op, each.left, each.right)
            items += test
            if each.label in returning and len(epilogue) == 1:
                items.append(f"{_BRANCH[op]}lr")
            else:
                items.append(_Branch(op, _EPILOGUE if shared and each.label in returning else each.label))
        elif not shared:
            items += epilogue
        elif index == returns[-1]:
            items += (Label(_EPILOGUE), *epilogue)
        else:
            items.append(f"b .{_EPILOGUE}")
    return items


def _without_dead_code(items: list[str | Label | _Branch]) -> list[str | Label | _Branch]:
    """Drops the returns that every jump now passes by, and labels that nothing goes to."""
    targets = {item.label for item in items if type(item) is _Branch}
    targets.update([item[3:] for item in items if type(item) is str and item.startswith("b .")])
    kept, reached = [], True
    for item in items:
        if type(item) is Label:
            if item.name not in targets:
                continue
            reached = True
        if reached:
            kept.append(item)
            reached = type(item) is not str or not item.startswith(("b .", "blr"))
    return kept


def _relax(items: list[str | Label | _Branch]) -> list[str]:
    """A conditional branch reaches 32 KiB. One that might not arrive hops over an unconditional one.

    Distances are measured as if every branch needed that, so one pass is enough.
    """
    addresses = []
    labels = {}
    address = 0
    for item in items:
        addresses.append(address)
        if type(item) is Label:
            labels[item.name] = address
        else:
            address += 4 if type(item) is str else 8
    lines = []
    for item, address in zip(items, addresses, strict=True):
        if isinstance(item, str):
            lines.append("\t" + item)
        elif isinstance(item, Label):
            lines.append(f".{item.name}:")
        elif fits(labels[item.label] - address):
            lines.append(f"\t{_BRANCH[item.op]} .{item.label}")
        else:
            near = f".Lnear{address}"
            lines += (f"\t{_BRANCH[NEGATION[item.op]]} {near}", f"\tb .{item.label}", f"{near}:")
    return lines
