"""Writes a condition in SMT-LIB, over the integers, where Z3 is far quicker with bounds and counters.

Linear arithmetic wraps as it should. Any other operation may be any function of its operands, so what is
impossible here is impossible, but values that are found must be tried.
"""

from oracles.solver.symbolic.terms import CONDITIONS, Node, Term
from semantics.values import COMMUTATIVE, MAX_VALUE, MIN_VALUE

_FUNCTIONS = {"*": "times", "/": "quotient", "%": "remainder", "&": "bitand", "|": "bitor", "^": "bitxor"}
_FUNCTIONS |= {"<<": "left", ">>": "right", ">>>": "unsigned"}
_LARGEST_FACTOR = 1024
"""A larger one wraps in too many ways."""


def integer_script(nodes: list[Node]) -> str:
    """For the last of the nodes, each of which comes after its operands."""
    lines = [f"(declare-fun {name} (Int Int) Int)" for name in _FUNCTIONS.values()]
    for node in nodes:
        name, operands = f"t{node.serial}", [_value(operand) for operand in node.operands]
        lines.append(f"(declare-const {name} {'Bool' if node.op in CONDITIONS else 'Int'})")
        if node.op not in CONDITIONS:
            lines.append(f"(assert (<= {_value(MIN_VALUE)} {name} {MAX_VALUE}))")
        if not operands:
            continue
        if meaning := _meaning(node, *operands):
            lines.append(f"(assert (= {name} {meaning}))")
        else:
            for left, right in (operands, operands[::-1])[: 1 + (node.op in COMMUTATIVE)]:
                lines.append(f"(assert (= {name} ({_FUNCTIONS[node.op]} {left} {right})))")
                if node.op == "*":
                    lines.append(f"(assert (=> (<= 0 {left} 1) (= {name} (ite (= {left} 0) 0 {right}))))")
    return "\n".join([*lines, f"(assert t{nodes[-1].serial})"])


def _meaning(node: Node, a: str, b: str = "", c: str = "") -> str | None:
    match node.op, node.operands:
        case (("not" | "and"), operands):
            return f"({node.op} {' '.join(map(_truth, operands))})"
        case "ite", (condition, _, _):
            return f"(ite {_truth(condition)} {b} {c})"
        case (("<" | "="), _):
            return f"({node.op} {a} {b})"
        case (("+" | "-"), _):
            exact = f"({node.op} {a} {b})"
            over, under = f"(> {exact} {MAX_VALUE})", f"(< {exact} {_value(MIN_VALUE)})"
            return f"(+ {exact} (ite {over} {_value(-(2**32))} (ite {under} {2**32} 0)))"
        case "*", (int(factor), _) if abs(factor) <= _LARGEST_FACTOR:
            return f"(- (mod (+ (* {a} {b}) {2**31}) {2**32}) {2**31})"
        case "*", (Node(op) as condition, other) if op in CONDITIONS:
            return f"(ite {_truth(condition)} {_value(other)} 0)"
        case "*", (other, Node(op) as condition) if op in CONDITIONS:
            return f"(ite {_truth(condition)} {_value(other)} 0)"
        case (("/" | "%"), (_, int(divisor))) if divisor not in (0, -1):
            op = "div" if node.op == "/" else "mod"
            return f"(ite (< {a} 0) (- ({op} (- {a}) {b})) ({op} {a} {b}))"
        case ((">>" | ">>>"), (_, int(distance))) if 0 < distance < 32:
            return f"(div {a if node.op == '>>' else f'(mod {a} {2**32})'} {2**distance})"
        case "&", (int(mask), _) if mask > 0 and not mask & (mask + 1):
            return f"(mod {b} {mask + 1})"
    return None


def _truth(condition: Term) -> str:
    assert isinstance(condition, Node)
    return f"t{condition.serial}"


def _value(term: Term) -> str:
    if isinstance(term, int):
        return f"(- {-term})" if term < 0 else str(term)
    return f"(ite t{term.serial} 1 0)" if term.op in CONDITIONS else f"t{term.serial}"
