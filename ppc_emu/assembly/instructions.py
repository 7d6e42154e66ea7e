"""Checks an instruction's operands as GNU `as` does, and spells it in the one way that Keystone is given."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ppc_emu.assembly.expressions import Malformed, check_range, parse_constant, parse_value, quote
from ppc_emu.assembly.mnemonics import CHOICES, FORMS, NUMBERS
from ppc_emu.objects import BRANCH, EITHER_SIGN, HALVES, NEAR_BRANCH, SIGNED, UNSIGNED, WORD, Field, Value

TARGET = "L"
"""Stands for every branch target. The linker fills in the distance."""

_REGISTERS = {f"{prefix}{number}": number for prefix in ("", "r", "%r") for number in range(32)}
_REGISTERS |= {"sp": 1, "%sp": 1}
_FIELDS = {f"{prefix}{number}": number for prefix in ("", "cr", "%cr") for number in range(8)}
_BITS = {"lt": 0, "gt": 1, "eq": 2, "so": 3, "un": 3} | {f"cr{number}": number for number in range(8)}
_IMMEDIATES = {"s": SIGNED, "u": UNSIGNED, "e": EITHER_SIGN}
_DECIMAL = re.compile(r"-?[1-9][0-9]{0,9}|0")
_UPDATE = re.compile(r"(l|st)[bhw][za]?ux?")


class Operand(NamedTuple):
    text: str
    column: int


class Reference(NamedTuple):
    """An operand that only the linker can work out."""

    field: Field
    value: Value
    column: int


class Instruction(NamedTuple):
    spelling: str
    reference: Reference | None


def parse_instruction(
    name: Operand, operands: Sequence[Operand], constants: Mapping[str, int]
) -> Instruction:
    mnemonic = name.text.lower()
    if mnemonic[0] == "b" and mnemonic[-1] in "+-":
        mnemonic = mnemonic[:-1]  # a hint changes nothing that a run can show
    form = FORMS.get(mnemonic)
    if form is None:
        raise Malformed(f"unknown or unsupported instruction {quote(name.text)}", name.column)
    if form[:1] == "C" and len(operands) == len(form) - 1:
        operands = [Operand("0", name.column), *operands]
    if mnemonic.startswith(("rlwinm", "rlwimi", "rlwnm")) and len(operands) == 4:
        operands = [*operands[:3], *_mask_bounds(operands[3], constants)]
    if len(operands) != len(form):
        count = f"{len(form) - 1} or {len(form)}" if form[:1] == "C" else len(form)
        raise Malformed(f"{mnemonic} takes {count} operand{'s' * (count != 1)}", name.column)
    numbers: list[int] = []
    reference = None
    for kind, (text, column) in zip(form, operands, strict=True):
        if kind == "r":
            numbers.append(_register(text, column, constants))
        elif kind in "seum":
            base = None
            if kind == "m":
                text, base = _split_address(text, column, constants)
            field = _IMMEDIATES.get(kind, SIGNED)
            number = _immediate(text, column, constants, field)
            if isinstance(number, Value):
                reference, number = Reference(field, number, column), 0
            numbers += [number] if base is None else [number, base]
        elif kind in "Cc":
            known = _FIELDS.get(text.lower())
            numbers.append(parse_constant(text, column, constants, 0, 7) if known is None else known)
        elif kind == "b":
            numbers.append(parse_constant(text.replace("%cr", "cr"), column, {**constants, **_BITS}, 0, 31))
        elif kind in "Ll":
            target = parse_value(text, column, constants)
            if not target.terms or target.modifier:
                raise Malformed("a branch needs a label, or an address such as `.+8`", column)
            reference = Reference(BRANCH if kind == "L" else NEAR_BRANCH, target, column)
        elif kind in CHOICES:
            numbers.append(parse_constant(text, column, constants, 0, 255))
            if numbers[-1] not in CHOICES[kind]:
                raise Malformed(f"the operand must be one of {', '.join(map(str, CHOICES[kind]))}", column)
        else:
            numbers.append(parse_constant(text, column, constants, *NUMBERS[kind]))
    if form in ("rm", "rrr"):
        _check_base(mnemonic, numbers[0], numbers[2 if form == "rm" else 1], operands[1].column)
    if form == "rm":
        return Instruction("{} {},{}({})".format(mnemonic, *numbers), reference)
    spelled = [*map(str, numbers), TARGET] if form.endswith(("L", "l")) else map(str, numbers)
    return Instruction(f"{mnemonic} {','.join(spelled)}", reference)


def _register(text: str, column: int, constants: Mapping[str, int]) -> int:
    number = constants.get(text, _REGISTERS.get(text.lower()))
    if number is None or not 0 <= number < 32:
        raise Malformed(f"expected a register from r0 to r31, not {quote(text)}", column)
    return number


def _split_address(text: str, column: int, constants: Mapping[str, int]) -> tuple[str, int]:
    displacement, bracket, base = text.rpartition("(")
    if not bracket or not base.endswith(")"):
        raise Malformed(f"expected an address such as `8(r1)`, not {quote(text)}", column)
    return displacement, _register(base[:-1].strip(), column + len(displacement) + 1, constants)


def _immediate(text: str, column: int, constants: Mapping[str, int], field: Field) -> int | Value:
    if _DECIMAL.fullmatch(text):
        number = int(text)
    else:
        value = parse_value(text, column, constants)
        if value.terms or (value.modifier and value.modifier not in HALVES):
            return value
        number = value.constant
        if value.modifier:
            half = HALVES[value.modifier](number)
            return half - 0x1_0000 if half > field.high else half
    # GNU `as` reads 0xffff8000 as the negative number that it is in 32 bits.
    if field.low <= number - 2**32 < 0:
        number -= 2**32
    check_range(number, column, field.low, field.high)
    return number & 0xFFFF if field is EITHER_SIGN else number


def _mask_bounds(operand: Operand, constants: Mapping[str, int]) -> list[Operand]:
    """The first and the last bit of a run of ones, which may wrap around. Bit 0 is the highest."""
    bits = f"{parse_constant(*operand, constants, WORD.low, WORD.high) & WORD.mask:032b}"
    firsts = [at for at in range(32) if bits[at - 1] + bits[at] == "01"] if "0" in bits else [0]
    if len(firsts) != 1:
        raise Malformed("a mask must be one run of ones", operand.column)
    return [Operand(str(bit % 32), operand.column) for bit in (firsts[0], firsts[0] + bits.count("1") - 1)]


def _check_base(mnemonic: str, register: int, base: int, column: int) -> None:
    """The architecture leaves these forms undefined. Keystone encodes them all the same."""
    if _UPDATE.fullmatch(mnemonic) and (base == 0 or (base == register and mnemonic[0] == "l")):
        raise Malformed(f"{mnemonic} cannot update r{base} here", column)
    if mnemonic == "lmw" and base >= register:
        raise Malformed("lmw cannot load its own base register", column)
