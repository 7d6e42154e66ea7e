"""Checks an instruction's operands as GNU `as` does, and spells it in the one way that Keystone is given."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ppc_emu.assembly.expressions import Malformed, parse_expression, quote
from ppc_emu.assembly.lines import Operand
from ppc_emu.assembly.mnemonics import CHOICES, FORMS, NUMBERS, SELECTIONS
from ppc_emu.assembly.references import Reference, fitted
from ppc_emu.assembly.symbols import CONDITION_FIELDS, GENERAL_REGISTERS, Symbols
from ppc_emu.objects import BRANCH, EITHER_SIGN, NEAR_BRANCH, SIGNED, UNSIGNED, WORD, Field

TARGET = "L"
"""Stands for every branch target. The linker fills in the distance."""

_USUAL_REGISTERS = {f"{prefix}{number}": number for prefix in ("", "r", "%r") for number in range(32)}
_BITS = {"lt": 0, "gt": 1, "eq": 2, "so": 3, "un": 3} | CONDITION_FIELDS
_CONDITION_NAME = re.compile(rf"(?<![\w.$])({'|'.join(_BITS)})(?![\w.$])", re.IGNORECASE)
IMMEDIATES = {"s": SIGNED, "u": UNSIGNED, "e": EITHER_SIGN}
_UPDATE = re.compile(r"(l|st)[bhw][za]?ux?")


class Instruction(NamedTuple):
    spelling: str
    reference: Reference | None


def parse_instruction(name: Operand, operands: Sequence[Operand], symbols: Symbols) -> Instruction:
    mnemonic = name.text.lower()
    if mnemonic[0] == "b" and mnemonic[-1] in "+-":
        mnemonic = mnemonic[:-1]  # a hint changes nothing that a run can show
    form = FORMS.get(mnemonic)
    if form is None:
        raise Malformed(f"unknown or unsupported instruction {quote(name.text)}", name.column)
    if form[:1] == "C" and len(operands) == len(form) - 1:
        operands = [Operand("0", name.column), *operands]
    if form in ("ob", "Ob") and len(operands) == 3 and operands[2].text == "0":
        operands = operands[:2]  # the usual hint at what kind of jump it is
    if mnemonic.startswith(("rlwinm", "rlwimi", "rlwnm")) and len(operands) == 4:
        operands = [*operands[:3], *_mask_bounds(operands[3], symbols)]
    if len(operands) != len(form):
        count = f"{len(form) - 1} or {len(form)}" if form[:1] == "C" else len(form)
        raise Malformed(f"{mnemonic} takes {count} operand{'s' * (count != 1)}", name.column)
    numbers: list[int] = []
    reference = None
    for kind, (text, column) in zip(form, operands, strict=True):
        if kind == "r":
            numbers.append(_register(text, column, symbols))
        elif kind in "seum":
            base = None
            if kind == "m":
                text, base = _split_address(text, column, symbols)
            number = _immediate(text, column, symbols, IMMEDIATES.get(kind, SIGNED))
            if isinstance(number, Reference):
                reference, number = number, 0
            numbers += [number] if base is None else [number, base]
        elif kind in "Ccb":
            numbers.append(_condition(text, column, symbols, 31 if kind == "b" else 7))
        elif kind in "Ll":
            field = BRANCH if kind == "L" else NEAR_BRANCH
            reference = Reference(field, *parse_expression(text, column), column)
        elif kind in CHOICES:
            numbers.append(symbols.number(text, column, 0, 255))
            if numbers[-1] not in CHOICES[kind]:
                raise Malformed(f"the operand must be one of {', '.join(map(str, CHOICES[kind]))}", column)
        else:
            numbers.append(symbols.number(text, column, *NUMBERS[kind]))
    if mnemonic in SELECTIONS:
        return Instruction("isel {},{},{},{}".format(*numbers, SELECTIONS[mnemonic]), None)
    if form in ("rm", "rrr"):
        _check_base(mnemonic, numbers[0], numbers[2 if form == "rm" else 1], operands[1].column)
    if form == "rm":
        return Instruction("{} {},{}({})".format(mnemonic, *numbers), reference)
    spelled = [*map(str, numbers), TARGET] if form.endswith(("L", "l")) else map(str, numbers)
    return Instruction(f"{mnemonic} {','.join(spelled)}", reference)


def _register(text: str, column: int, symbols: Symbols) -> int:
    if text in _USUAL_REGISTERS and not symbols.is_set(text):
        return _USUAL_REGISTERS[text]
    try:
        return symbols.number(text, column, 0, 31, GENERAL_REGISTERS)
    except Malformed:
        raise Malformed(f"expected a register from r0 to r31, not {quote(text)}", column) from None


def _condition(text: str, column: int, symbols: Symbols, highest: int) -> int:
    """The names of fields and bits mean those here, even if the file has such a symbol."""
    spelled = _CONDITION_NAME.sub(lambda name: f" {_BITS[name[0].lower()]} ", text.replace("%cr", "cr"))
    return symbols.number(spelled.strip(), column, 0, highest, CONDITION_FIELDS)


def _split_address(text: str, column: int, symbols: Symbols) -> tuple[str, int]:
    displacement, bracket, base = text.rpartition("(")
    if not bracket or not base.endswith(")"):
        raise Malformed(f"expected an address such as `8(r1)`, not {quote(text)}", column)
    return displacement, _register(base[:-1].strip(), column + len(displacement) + 1, symbols)


def _immediate(text: str, column: int, symbols: Symbols, field: Field) -> int | Reference:
    expr, modifier = parse_expression(text, column)
    if type(number := symbols.bind(expr, column)) is not int:
        return Reference(field, expr, modifier, column)
    number = fitted(number, field, modifier, column)
    return number & 0xFFFF if field is EITHER_SIGN else number


def _mask_bounds(operand: Operand, symbols: Symbols) -> list[Operand]:
    """The first and the last bit of a run of ones, which may wrap around. Bit 0 is the highest."""
    bits = f"{symbols.number(*operand, WORD.low, WORD.high) & WORD.mask:032b}"
    firsts = [at for at in range(32) if bits[at - 1] + bits[at] == "01"] if "0" in bits else [0]
    if len(firsts) != 1:
        raise Malformed("a mask must be one run of ones", operand.column)
    return [Operand(str(bit % 32), operand.column) for bit in (firsts[0], firsts[0] + bits.count("1") - 1)]


def has_forbidden_bases(mnemonic: str) -> bool:
    return mnemonic == "lmw" or bool(_UPDATE.fullmatch(mnemonic))


def _check_base(mnemonic: str, register: int, base: int, column: int) -> None:
    """The architecture leaves these forms undefined. Keystone encodes them all the same."""
    if _UPDATE.fullmatch(mnemonic) and (base == 0 or (base == register and mnemonic[0] == "l")):
        raise Malformed(f"{mnemonic} cannot update r{base} here", column)
    if mnemonic == "lmw" and base >= register:
        raise Malformed("lmw cannot load its own base register", column)
