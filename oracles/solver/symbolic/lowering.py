"""Brings IL/F and While to IL/I, so that there is only one language to run symbolically.

These translations are the solver's own: it must not share the compiler's, which it is there to check.
"""

from itertools import count

from semantics.expressions import Expr, substitute, substitute_all
from semantics.il.program import Program
from semantics.il.syntax import Apply, Binding, Block, Call, End, Fun, Function, If, Let, Return, Semantics
from semantics.languages import Source
from semantics.while_ import syntax as while_


def imperative(program: Source) -> Program:
    """An IL/I program with the same inputs and the same traces."""
    if isinstance(program, while_.WhileProgram):
        return Program(_with_jumps(program.body), locations={name: name for name in program.inputs})
    if program.semantics is Semantics.FUNCTIONAL:
        return program.with_body(_renamed_apart(program.body), Semantics.IMPERATIVE)
    return program


def _renamed_apart(term: Block) -> Block:
    """Once each binder has a variable of its own, nothing overwrites what a closure would have kept."""
    scope: dict[str, Expr] = {}
    serials = count()

    def renamed(exprs: tuple[Expr, ...]) -> tuple[Expr, ...]:
        return substitute_all(exprs, scope)

    def visit(block: Block, params: tuple[str, ...] = ()) -> tuple[tuple[str, ...], Block]:
        hidden: list[tuple[str, Expr]] = []

        def bind(name: str) -> str:
            hidden.append((name, scope.get(name, name)))
            scope[name] = fresh = f"{name}#{next(serials)}"
            return fresh

        # Backwards, because the first of two equal parameters wins.
        params = tuple([bind(param) for param in reversed(params)])[::-1]
        bindings: list[Binding] = []
        for binding in block.bindings:
            match binding:
                case Let(name, value):
                    value = substitute(value, scope)
                    bindings.append(Let(bind(name), value))
                case Call(name, extern, args):
                    args = renamed(args)
                    bindings.append(Call(bind(name), extern, args))
                case Fun(functions):
                    bindings.append(
                        Fun(tuple([Function(f.name, *visit(f.body, f.params)) for f in functions]))
                    )
        end: End
        match block.end:
            case If(condition, then, otherwise):
                end = If(substitute(condition, scope), visit(then)[1], visit(otherwise)[1])
            case Apply(function, args):
                end = Apply(function, renamed(args))
            case Return(value):
                end = Return(substitute(value, scope))
        scope.update(reversed(hidden))
        return params, Block(tuple(bindings), end)

    return visit(term)[1]


def _with_jumps(program: while_.Statements) -> Block:
    """One group of functions without parameters: one for each loop, and one for each place after an `if`."""
    bodies: dict[str, Block] = {}
    serials = count()

    def visit(statements: while_.Statements, afterwards: str) -> Block:
        backwards: list[Binding] = []
        end: End = Apply(afterwards, ())
        for statement in reversed(statements):
            match statement:
                case while_.Assign(name, value):
                    backwards.append(Let(name, value))
                case while_.Call(name, extern, args):
                    backwards.append(Call(name, extern, args))
                case while_.Return(value):
                    backwards, end = [], Return(value)
                case while_.If(condition, then, otherwise):
                    label = f"join{next(serials)}"
                    bodies[label] = Block(tuple(reversed(backwards)), end)
                    backwards, end = [], If(condition, visit(then, label), visit(otherwise, label))
                case while_.While(condition, body):
                    label = f"loop{next(serials)}"
                    rest = Block(tuple(reversed(backwards)), end)
                    bodies[label] = Block((), If(condition, visit(body, label), rest))
                    backwards, end = [], Apply(label, ())
        return Block(tuple(reversed(backwards)), end)

    # To apply an unknown function is stuck, as is running off the end.
    entry = visit(program, "nowhere")
    group = Fun(tuple([Function(label, (), body) for label, body in bodies.items()]))
    return Block((group, *entry.bindings), entry.end)
