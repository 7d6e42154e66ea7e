"""The shapes that the back end relies on, the slot restriction (Fig. 13.1) among them."""

from oracles.judgments.rejection import Rejection
from semantics.expressions import Binary, Expr, Unary, variables
from semantics.il.program import Program
from semantics.il.syntax import Apply, Call, If, Let, Return, Statement, is_slot
from semantics.values import COMPARISONS

_ATOMS = {int, str}


def check_variable_arguments(program: Program) -> None:
    """An application's arguments are variables (§13); an external call's may be constants too."""
    for block in program.flow.blocks:
        for binding in block.bindings:
            if type(binding) is Call and not _ATOMS.issuperset(map(type, binding.args)):
                raise Rejection("ARGS-CALL", program, binding, "an argument is neither variable nor constant")
        if type(block.end) is Apply and block.end.args != block.end.uses:
            raise Rejection("ARGS-APP", program, block.end, "an argument is not a variable")


def check_flat(program: Program) -> None:
    """Beyond that, an expression has at most one operator, which in a condition is a comparison (§16.4)."""
    check_variable_arguments(program)
    for block in program.flow.blocks:
        for binding in block.bindings:
            if type(binding) is Let and _nested(binding.value):
                raise Rejection("FLAT-EXP", program, binding, "the expression has more than one operator")
        end = block.end
        if type(end) is Return and _nested(end.value):
            raise Rejection("FLAT-EXP", program, end, "the expression has more than one operator")
        if type(end) is If and type(test := end.condition) not in _ATOMS:
            compares = type(test) is Binary and test.op in COMPARISONS
            if not compares or _nested(test):
                raise Rejection(
                    "FLAT-COND", program, end, "the condition is neither a value nor one comparison"
                )


def _nested(expr: Expr) -> bool:
    if type(expr) is Binary:
        return type(expr.left) not in _ATOMS or type(expr.right) not in _ATOMS
    return type(expr) is Unary and type(expr.operand) not in _ATOMS


def check_no_slots(program: Program) -> None:
    """Every variable is in the register partition (§2.4.2), and has a slot: its name, capitalized."""
    names = program.variable_names()
    if slots := set(filter(is_slot, names)):
        raise Rejection("NO-SLOTS", program, _first_mention(program, slots), "{} is named like a slot", slots)
    if caseless := {name for name in names if not name[0].islower()}:
        place = _first_mention(program, caseless)
        raise Rejection("NO-SLOTS", program, place, "{} has no slot, as it starts with no letter", caseless)


def check_slot_restriction(program: Program) -> None:
    """Slots only move to or from a register, or are passed as they are.

    That includes passing to an extern, whose arguments may outnumber the registers.
    """

    def require_registers(rule: str, statement: Statement, uses: tuple[str, ...]) -> None:
        if slots := [name for name in uses if is_slot(name)]:
            raise Rejection(rule, program, statement, "this computes with the slot {}", slots)

    for block in program.flow.blocks:
        for each in block.statements:
            if type(each) is Let:
                if is_slot(each.name):
                    if type(each.value) is not str or is_slot(each.value):
                        raise Rejection(
                            "SLOTSPILL", program, each, "{} must be set from a register", [each.name]
                        )
                elif type(each.value) is not str and any(map(is_slot, each.uses)):
                    require_registers("SLOTLET", each, each.uses)
            elif type(each) is Call or type(each) is Apply:
                if type(each) is Call and is_slot(each.name):
                    raise Rejection("SLOTCALL", program, each, "the reply goes to the slot {}", [each.name])
                for arg in each.args:
                    if type(arg) is not str:
                        require_registers(
                            "SLOTCALL" if type(each) is Call else "SLOTAPP", each, variables(arg)
                        )
            else:
                require_registers("SLOTIF" if type(each) is If else "SLOTRETURN", each, each.uses)


def check_register_count(program: Program, k: int) -> None:
    """The program names at most k registers."""
    registers = sorted([name for name in program.variable_names() if not is_slot(name)])
    if len(registers) > k:
        place = _first_mention(program, set(registers[k:]))
        raise Rejection(
            "REGISTER-COUNT", program, place, f"{len(registers)} registers for k = {k}: {{}}", registers
        )


def check_no_arguments(program: Program) -> None:
    for function in program.flow.functions:
        if function.params:
            raise Rejection(
                "NO-ARGUMENTS", program, function, "it still has the parameters {}", function.params
            )


def _first_mention(program: Program, names: set[str]) -> Statement | None:
    mentions = (each for each in program.statements() if names & {*each.uses, getattr(each, "name", "")})
    return next(mentions, None)
