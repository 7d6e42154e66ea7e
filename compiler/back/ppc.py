"""Linear to PowerPC assembly: one function for the 32-bit System V ABI, in GNU `as` syntax."""

from compiler.back.counted_loops import counted_loops
from compiler.back.finishing import Branch, Item, finished
from compiler.back.frame import Frame
from compiler.back.nearby import is_dead, value_before
from compiler.back.selection import comparison, operation, set_count
from semantics.expressions import Binary, Expr
from semantics.linear.syntax import Call, Cond, GetStack, Goto, Label, LinearProgram, Op, Return, SetStack
from semantics.linear.system import TESTS
from semantics.machine_code import ARGUMENTS_COMMENT, INPUTS_COMMENT, MachineCode
from semantics.stages import Options, Stage
from semantics.text.errors import InputError

_BRANCH = {"<": "blt", "<=": "ble", ">": "bgt", ">=": "bge", "=": "beq", "!=": "bne"}
_EPILOGUE = "Lreturn"
_SHORT_EPILOGUE = 4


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
        *finished(_select(program)),
        f"\t.size {entry}, .-{entry}",
        '\t.section .note.GNU-stack,"",@progbits',
    ]
    return Stage(MachineCode("\n".join(lines) + "\n", entry, program.inputs))


def _select(program: LinearProgram) -> list[Item]:
    frame, counting = Frame(program), counted_loops(program)
    epilogue = frame.epilogue()
    code = program.code
    returning = {label for label, index in program.labels.items() if type(code[index + 1]) is Return}
    # A long epilogue stands once, at the last return. A jump to another return goes straight there.
    shared = len(epilogue) > _SHORT_EPILOGUE
    last_return = next((each for each in reversed(code) if type(each) is Return), None)

    def branch(mnemonic: str, label: str) -> Item:
        if label in returning and len(epilogue) == 1:
            return mnemonic + "lr"
        return Branch(mnemonic, _EPILOGUE if shared and label in returning else label)

    items: list[Item] = [*frame.prologue()]
    for index, each in enumerate(code):
        if type(each) is Op:
            if index not in counting.needless:
                items += operation(each.target, _cheapest(program, index, each))
        elif type(each) is GetStack:
            items += frame.access("lwz", each.target, each.slot)
        elif type(each) is SetStack:
            items += frame.access("stw", each.source, each.slot)
        elif type(each) is Call:
            items.append(f"bl {each.extern} {ARGUMENTS_COMMENT} {each.count}")
        elif type(each) is Label:
            if index in counting.distances:
                items += set_count(*counting.distances[index])
            items.append(each)
        elif type(each) is Goto:
            items.append(branch("b", each.label))
        elif type(each) is Cond:
            if index in counting.branches:
                items.append(branch(counting.branches[index], each.label))
            elif (holds := _outcome(program, index, each)) is None:
                test, op = comparison(each.op, each.left, each.right)
                items += (*test, branch(_BRANCH[op], each.label))
            elif holds:
                items.append(branch("b", each.label))
        elif not shared:
            items += epilogue
        elif each is last_return:
            items += (Label(_EPILOGUE), *epilogue)
        else:
            items.append(Branch("b", _EPILOGUE))
    return items


def _outcome(program: LinearProgram, index: int, test: Cond) -> int | None:
    """That of a test of constants. Copying a loop's test to the way in leaves many."""
    left = value_before(program, index, test.left)
    if type(left) is int and type(right := value_before(program, index, test.right)) is int:
        return TESTS[test.op](left, right)
    return None


def _cheapest(program: LinearProgram, index: int, instruction: Op) -> Expr:
    """A mask will do for a remainder by a power of two, if all that matters is whether it is zero."""
    value = instruction.value
    if (
        type(value) is Binary
        and value.op == "%"
        and type(value.right) is int
        and value.right.bit_count() == 1
    ):
        test = program.code[index + 1]
        if (
            type(test) is Cond
            and (test.op, test.left, test.right) in [(op, instruction.target, 0) for op in ("=", "!=")]
            and is_dead(program, instruction.target, [index + 2, program.labels[test.label]])
        ):
            return Binary("&", value.left, abs(value.right) - 1)
    return value
