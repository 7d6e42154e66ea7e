"""What a pass changed in a program."""

from collections import Counter
from collections.abc import Hashable, Sequence

from generators.search.sketch import FUNCTION, IF, JUMP, RETURN, Line, every_line, finish, lines_of
from generators.trees.subexpressions import subexpressions
from semantics.expressions import Binary, Expr, Unary
from semantics.il.program import Program

_MINUS_ONE = ("-", 1)
"""-1 itself has the hash of -2."""


def spelling(line: Line) -> Hashable:
    """Equal for equal lines, whatever is nested in them."""
    parts = [
        part.op
        if type(part) is Binary
        else (part.op,)
        if type(part) is Unary
        else _MINUS_ONE
        if part == -1
        else part
        for part in subexpressions(*line.exprs)
    ]
    return (line.kind, line.name, line.target, line.params, line.joined, *parts)


def spelling_of_all(lines: list[Line]) -> Hashable:
    return tuple([spelling(line) for line in every_line(lines)])


class Change:
    def __init__(self, before: list[Line], after: Program) -> None:
        self._after, self._lines = after, lines_of(after.body)
        old = [(spelling(line), line) for line in every_line(before)]
        new = [(spelling(line), line) for line in every_line(self._lines)]
        self.gone, self._come = _missing(old, new), _missing(new, old)

    def pieces(self) -> list[str]:
        """The sorts of statements and operations that came or went."""
        counts = _pieces(self._come)
        counts.subtract(_pieces(self.gone))
        return [("+" if count > 0 else "-") + piece for piece, count in counts.items() if count]

    def spoiled(self) -> Program | None:
        """The output with all that is new in it made wrong. If no run tells, none would tell of a mistake."""
        kept = [expr for line in self.gone for expr in line.exprs]
        lines = [line for line in self._come if line.exprs or line.kind is JUMP]
        for line in lines:
            if not line.exprs:
                line.kind, line.exprs = RETURN, (_ODD,)
            elif line.kind is IF:
                line.exprs = (Unary("!", line.exprs[0]),)
            else:
                new = [expr not in kept for expr in line.exprs]
                line.exprs = tuple(
                    [
                        _wrong(e) if is_new or not any(new) else e
                        for e, is_new in zip(line.exprs, new, strict=True)
                    ]
                )
        return self._after.with_body(finish(self._lines)) if lines else None


_ODD = 0x2468_ACE1


def _wrong(expr: Expr) -> Expr:
    return Binary("-", Binary("*", Unary("!", expr), _ODD), Binary("*", Binary(">", expr, 0), _ODD))


def _missing(lines: Sequence[tuple[Hashable, Line]], others: Sequence[tuple[Hashable, Line]]) -> list[Line]:
    left, missing = Counter([key for key, _ in others]), []
    for key, line in lines:
        if left.get(key):
            left[key] -= 1
        else:
            missing.append(line)
    return missing


def _pieces(lines: Sequence[Line]) -> Counter[str]:
    pieces = []
    for line in lines:
        kind = line.kind.name
        pieces += [f"{kind} {_sort(expr)}" for expr in line.exprs] or [kind]
        if line.kind is FUNCTION:
            pieces += ["parameter"] * len(line.params)
        for part in subexpressions(*line.exprs):
            if type(part) is Binary:
                pieces.append(f"{_sort(part.left)} {part.op} {_sort(part.right)}")
            elif type(part) is Unary:
                pieces.append(f"{part.op} {_sort(part.operand)}")
    return Counter(pieces)


def _sort(expr: Expr) -> str:
    return "n" if type(expr) is int else "x" if type(expr) is str else "e"
