"""Writes a condition in SMT-LIB, over 32-bit vectors."""

from oracles.solver.symbolic.terms import CONDITIONS, Node, Term, nodes_of

_VECTOR = "(_ BitVec 32)"
_EXACT = {"+": "bvadd", "-": "bvsub", "*": "bvmul", "/": "bvsdiv", "%": "bvsrem", "<": "bvslt"}
_EXACT |= {"&": "bvand", "|": "bvor", "^": "bvxor", "<<": "bvshl", ">>": "bvashr", ">>>": "bvlshr"}
_OPAQUE = {"*": "times", "/": "quotient", "%": "remainder"}


class Formula:
    def __init__(self, condition: Term) -> None:
        self._condition = condition
        self.nodes = nodes = nodes_of(condition)
        self._operations = [node for node in nodes if node.operands]
        self.unknowns = {node.op: _value(node) for node in nodes if not node.operands}
        """For each unknown, its symbol in the script."""
        self.nonlinear = any(node.op in _OPAQUE for node in self._operations)

    def script(self, *, opaque: bool = False) -> str:
        """With `opaque`, `*`, `/` and `%` may be any functions: what is impossible then is impossible."""
        operators = _EXACT | _OPAQUE if opaque else _EXACT
        lines = [f"(declare-const {symbol} {_VECTOR})" for symbol in self.unknowns.values()]
        if opaque:
            lines += [f"(declare-fun {name} ({_VECTOR} {_VECTOR}) {_VECTOR})" for name in _OPAQUE.values()]
        lines.append("(assert")
        for node in self._operations:
            conditions = len(node.operands) if node.op in ("not", "and") else int(node.op == "ite")
            operands = [*map(_truth, node.operands[:conditions]), *map(_value, node.operands[conditions:])]
            lines.append(f"(let ((t{node.serial} ({operators.get(node.op, node.op)} {' '.join(operands)})))")
        lines.append(_truth(self._condition) + ")" * (len(self._operations) + 1))
        return "\n".join(lines)

    def within(self, unknown: str, magnitude: int) -> str:
        """A line to add to the script, which keeps an unknown between `-magnitude` and `magnitude`."""
        symbol = self.unknowns[unknown]
        return f"(assert (and (bvsle {_value(-magnitude)} {symbol}) (bvsle {symbol} {_value(magnitude)})))"


def _truth(condition: Term) -> str:
    if isinstance(condition, Node):
        return f"t{condition.serial}"
    return "true" if condition else "false"


def _value(term: Term) -> str:
    if isinstance(term, int):
        return f"#x{term & 0xFFFF_FFFF:08x}"
    return f"(ite t{term.serial} #x00000001 #x00000000)" if term.op in CONDITIONS else f"t{term.serial}"
