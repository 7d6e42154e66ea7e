"""While to IL/I (Fig. 7.3): the code after a conditional, and each loop, becomes a function."""

from itertools import count

from semantics.expressions import Binary, Expr, substitute
from semantics.il.program import Program
from semantics.il.rewriting import FreshNames
from semantics.il.syntax import (
    KEYWORDS,
    Apply,
    Binding,
    Block,
    Call,
    Fun,
    Function,
    If,
    Let,
    Return,
    Semantics,
)
from semantics.stages import Options, Stage
from semantics.while_ import syntax as source


def while_to_il(stage: Stage, options: Options) -> Stage:
    program = stage.program
    assert isinstance(program, source.WhileProgram)
    names = program.variable_names()
    fresh = FreshNames(names)
    renamed = {name: fresh.like(name) for name in sorted(names & KEYWORDS)}
    labels = count(1)

    def expression(expr: Expr) -> Expr:
        return substitute(expr, renamed) if renamed else expr

    def translate(statements: source.Statements, start: int, afterwards: str | None) -> Block:
        bindings: list[Binding] = []
        for index in range(start, len(statements)):
            match statements[index]:
                case source.Assign(name, value):
                    bindings.append(Let(renamed.get(name, name), expression(value)))
                case source.Call(name, extern, args):
                    bindings.append(Call(renamed.get(name, name), extern, tuple(map(expression, args))))
                case source.Return(value):
                    return Block(tuple(bindings), Return(expression(value)))
                case source.If(condition, then, otherwise):
                    join = f"join{next(labels)}"
                    test = If(expression(condition), translate(then, 0, join), translate(otherwise, 0, join))
                    rest = Function(join, (), translate(statements, index + 1, afterwards))
                    return Block((*bindings, Fun((rest,))), test)
                case source.While(condition, body):
                    loop = f"loop{next(labels)}"
                    again = translate(body, 0, loop)
                    test = If(expression(condition), again, translate(statements, index + 1, afterwards))
                    return Block((*bindings, Fun((Function(loop, (), Block((), test)),))), Apply(loop, ()))
        # Running off the end is stuck, and IL has no shorter way to say so.
        return Block(tuple(bindings), Apply(afterwards, ()) if afterwards else Return(Binary("/", 1, 0)))

    locations = {name: renamed.get(name, name) for name in program.inputs}
    return Stage(Program(translate(program.body, 0, None), Semantics.IMPERATIVE, locations))
