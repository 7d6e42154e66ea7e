"""Operands that wait for the end of the file: each becomes a number, or a relocation for the linker."""

from typing import NamedTuple

from ppc_emu.assembly.expressions import Expr, Malformed, Operation, check_range
from ppc_emu.assembly.symbols import Symbols
from ppc_emu.objects import (
    BRANCH,
    HALVES,
    NEAR_BRANCH,
    WORD,
    Field,
    ObjectFile,
    Relocation,
    Section,
    Value,
)


class Reference(NamedTuple):
    field: Field
    expr: Expr
    modifier: str
    column: int


def fitted(number: int, field: Field, modifier: str, column: int) -> int:
    if modifier:
        if modifier not in HALVES or field.mask != 0xFFFF:
            raise Malformed(f"`@{modifier}` does not apply here", column)
        half = HALVES[modifier](number)
        return half - 0x1_0000 if half > field.high else half
    # GNU `as` reads the immediate 0xffff8000 as the negative number that it is in 32 bits.
    if field.size == 4 and field.low <= number - 2**32 < 0:
        number -= 2**32
    return check_range(number, column, field.low, field.high)


class References:
    def __init__(self, file: ObjectFile, symbols: Symbols) -> None:
        self._file, self._symbols = file, symbols
        self._waiting: list[tuple[Section, int, Reference, Expr, int, int | None]] = []

    def add(self, section: Section, reference: Reference, line: int, arguments: int | None = None) -> None:
        """The next bytes of the section, which is the current one, depend on the reference."""
        expr = self._symbols.bind(reference.expr, reference.column)
        if type(expr) is int and reference.field in (BRANCH, NEAR_BRANCH):
            distance = fitted(expr, reference.field, reference.modifier, reference.column)
            expr = Operation("+", self._symbols.bind(".", reference.column), distance)
        self._waiting.append((section, len(section.data), reference, expr, line, arguments))

    def resolve(self) -> None:
        relocations, needs_evaluation = self._file.relocations, self._symbols.needs_evaluation
        for section, offset, reference, expr, line, arguments in self._waiting:
            field, _, modifier, column = reference
            if (
                field in (BRANCH, NEAR_BRANCH)
                and type(expr) is str
                and not (modifier or needs_evaluation(expr))
            ):
                value = Value(0, ((expr, 1),))
            else:
                try:
                    value = self._value(section, reference, expr)
                except Malformed as problem:
                    raise self._file.error((line, problem.column), str(problem)) from None
            if value.terms:
                relocations.append(Relocation(section, offset, field, value, (line, column), arguments))
            else:
                field.fill(section.data, offset, value.constant)

    def _value(self, section: Section, reference: Reference, expr: Expr) -> Value:
        field, _, modifier, column = reference
        constant, terms, _ = self._symbols.evaluate(expr, column)
        if field in (BRANCH, NEAR_BRANCH):
            if len(terms) != 1:
                raise Malformed("a branch needs a label, or a distance that is known by then", column)
            if modifier and (field is not BRANCH or modifier not in ("plt", "local")):
                raise Malformed(f"`@{modifier}` does not apply to this branch", column)
            if modifier == "plt" and type(expr) is Operation and isinstance(expr.right, int):
                # The constant only tells a real linker which table r30 points to.
                return self._symbols.evaluate(expr.left, column)
            return Value(check_range(constant, column, WORD.low, WORD.high), terms)
        if not terms:
            return Value(fitted(constant, field, modifier, column))
        if field.size not in (2, 4):
            raise Malformed(f"an address does not fit in {8 * field.size} bits", column)
        if len(terms) == 2 and terms[1][0] != self._symbols.start_of(section):
            raise Malformed("only a label of this section can be subtracted from one elsewhere", column)
        for_addresses = ("got", "sdarel", "sda21") if len(terms) == 1 and field.size == 4 else ()
        if modifier and (field.mask != 0xFFFF or modifier not in (*HALVES, *for_addresses)):
            raise Malformed(f"`@{modifier}` does not apply here", column)
        if modifier == "got" and type(expr) is not str:
            raise Malformed("`@got` applies to a symbol alone", column)
        return Value(check_range(constant, column, WORD.low, WORD.high), terms, modifier)
