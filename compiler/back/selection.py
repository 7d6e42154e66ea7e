"""PowerPC instructions for Linear's operations. r0 and r12 hold constants that fit no immediate field."""

from semantics.expressions import Atom, Binary, Expr, Unary
from semantics.values import COMMUTATIVE, wrap

MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "=", "!=": "!="}
_CONDITION_BIT = {"<": 0, ">=": 0, ">": 1, "<=": 1}
"""Where a comparison leaves its answer in cr0; for `<=` and `>=`, the opposite of it."""
_ON_REGISTERS = {"+": "add", "*": "mullw", "/": "divw", "&": "and", "|": "or", "^": "xor"}
_ON_REGISTERS |= {"<<": "slw", ">>": "sraw", ">>>": "srw"}
_BY_CONSTANT = {"<<": "slwi", ">>": "srawi", ">>>": "srwi"}


def fits(value: int) -> bool:
    """In a signed 16-bit field."""
    return -0x8000 <= value <= 0x7FFF


def halves(value: int) -> tuple[int, int]:
    """Signed halves such that `high * 65536 + low` is the value, modulo 2^32."""
    low = ((value + 0x8000) & 0xFFFF) - 0x8000
    return wrap(value - low) >> 16, low


def needs_register(op: str, constant: int, *, on_the_left: bool) -> bool:
    """Would this operand cost instructions of its own?"""
    if op in MIRRORED or (on_the_left and op == "-"):
        return not fits(constant)
    if on_the_left and op not in COMMUTATIVE:
        return True
    immediate = _with_immediate("r3", op, "r3", constant)
    return immediate is None or (op in ("+", "-", "|", "^") and len(immediate) > 1)


def load_constant(target: str, value: int) -> list[str]:
    if fits(value):
        return [f"li %{target}, {value}"]
    high = [f"lis %{target}, {value >> 16}"]
    return [*high, f"ori %{target}, %{target}, {value & 0xFFFF}"] if value & 0xFFFF else high


def operation(target: str, value: Expr) -> list[str]:
    if type(value) is Binary:
        assert isinstance(value.left, int | str) and isinstance(value.right, int | str)
        return _binary(target, value.op, value.left, value.right)
    if type(value) is Unary:
        assert isinstance(value.operand, int | str)
        code: list[str] = []
        operand = _in_register(value.operand, "r12", code)
        if value.op in ("-", "~"):
            return [*code, f"{'neg' if value.op == '-' else 'not'} %{target}, %{operand}"]
        return code + _is_zero(target, operand) + (_invert(target) if value.op == "?" else [])
    return load_constant(target, value) if isinstance(value, int) else [f"mr %{target}, %{value}"]


def comparison(op: str, left: Atom, right: Atom) -> tuple[list[str], str]:
    """Code that sets cr0, and the operator to read it with."""
    if isinstance(left, int):
        op, left, right = MIRRORED[op], right, left
    code: list[str] = []
    first = _in_register(left, "r12", code)
    if isinstance(right, int) and fits(right):
        return [*code, f"cmpwi %{first}, {right}"], op
    second = _in_register(right, "r0", code)
    return [*code, f"cmpw %{first}, %{second}"], op


def set_count(minuend: Atom, subtrahend: Atom) -> list[str]:
    """Puts the difference in the count register."""
    if isinstance(minuend, int) and isinstance(subtrahend, int):
        return [*load_constant("r12", wrap(minuend - subtrahend)), "mtctr %r12"]
    return (
        [f"mtctr %{minuend}"]
        if subtrahend == 0
        else [*_binary("r12", "-", minuend, subtrahend), "mtctr %r12"]
    )


def _in_register(operand: Atom, scratch: str, code: list[str]) -> str:
    if isinstance(operand, str):
        return operand
    code += load_constant(scratch, operand)
    return scratch


def _is_zero(target: str, operand: str) -> list[str]:
    return [f"cntlzw %{target}, %{operand}", f"srwi %{target}, %{target}, 5"]


def _invert(target: str) -> list[str]:
    return [f"xori %{target}, %{target}, 1"]


def _binary(target: str, op: str, left: Atom, right: Atom) -> list[str]:
    if op in _CONDITION_BIT:
        code, op = comparison(op, left, right)
        code += [f"mfcr %{target}", f"rlwinm %{target}, %{target}, {_CONDITION_BIT[op] + 1}, 31, 31"]
        return code + _invert(target) if op in ("<=", ">=") else code
    if isinstance(left, int) and op in COMMUTATIVE:
        left, right = right, left
    if op == "=":
        if right == 0 and isinstance(left, str):
            return _is_zero(target, left)
        return _binary(target, "-", left, right) + _is_zero(target, target)
    if op == "-" and isinstance(left, int) and isinstance(right, str) and fits(left):
        return [f"subfic %{target}, %{right}, {left}"]
    code = []
    first = _in_register(left, "r12", code)
    if isinstance(right, int) and (immediate := _with_immediate(target, op, first, right)):
        return code + immediate
    second = _in_register(right, "r0", code)
    if op == "-":
        return [*code, f"subf %{target}, %{second}, %{first}"]
    if op == "%":
        spare = next(each for each in ("r0", "r12", target) if each not in (first, second))
        code += (f"divw %{spare}, %{first}, %{second}", f"mullw %{spare}, %{spare}, %{second}")
        return [*code, f"subf %{target}, %{spare}, %{first}"]
    return [*code, f"{_ON_REGISTERS[op]} %{target}, %{first}, %{second}"]


def _with_immediate(target: str, op: str, source: str, constant: int) -> list[str] | None:
    if op in ("+", "-"):
        high, low = halves(constant if op == "+" else wrap(-constant))
        if not high:
            return [f"addi %{target}, %{source}, {low}"]
        upper = [f"addis %{target}, %{source}, {high}"]
        return [*upper, f"addi %{target}, %{target}, {low}"] if low else upper
    if op in ("&", "|", "^"):
        return _with_mask(target, op, source, constant & 0xFFFF_FFFF)
    if op in _BY_CONSTANT:
        if constant == 0:
            return [f"mr %{target}, %{source}"]
        return [f"{_BY_CONSTANT[op]} %{target}, %{source}, {constant}"] if 0 < constant < 32 else None
    shift = constant.bit_length() - 1
    if constant > 1 and constant == 1 << shift:
        if op == "*":
            return [f"slwi %{target}, %{source}, {shift}"]
        if op == "%":
            quotient = _with_immediate("r0", "/", source, constant) or []
            return [*quotient, f"slwi %r0, %r0, {shift}", f"subf %{target}, %r0, %{source}"]
        # The shift rounds down, and sets the carry when that is not toward zero.
        return [f"srawi %{target}, %{source}, {shift}", f"addze %{target}, %{target}"]
    return [f"mulli %{target}, %{source}, {constant}"] if op == "*" and fits(constant) else None


def _with_mask(target: str, op: str, source: str, mask: int) -> list[str] | None:
    """These immediates are unsigned, and stand for either half of the word."""
    upper, lower = mask >> 16, mask & 0xFFFF
    if op == "&":
        bits = f"{mask:032b}"
        starts = [at for at in range(32) if bits[at - 1] + bits[at] == "01"]
        if len(starts) == 1:  # one run of ones, which may wrap around
            last = (starts[0] + mask.bit_count() - 1) % 32
            return [f"rlwinm %{target}, %{source}, 0, {starts[0]}, {last}"]
        if not upper:
            return [f"andi. %{target}, %{source}, {lower}"]
        return None if lower else [f"andis. %{target}, %{source}, {upper}"]
    if op == "^" and mask == 0xFFFF_FFFF:
        return [f"not %{target}, %{source}"]
    mnemonic = _ON_REGISTERS[op]
    if not upper:
        return [f"{mnemonic}i %{target}, %{source}, {lower}"]
    code = [f"{mnemonic}is %{target}, %{source}, {upper}"]
    return [*code, f"{mnemonic}i %{target}, %{target}, {lower}"] if lower else code
