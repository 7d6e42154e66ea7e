"""Names and scopes: well-formed, resolved and renamed-apart programs (§4.2, §4.5)."""

from oracles.judgments.rejection import Rejection
from semantics.il.program import Program
from semantics.il.syntax import Block, Fun, Function, If, Statement
from semantics.linear.syntax import Cond, Goto, Label, LinearProgram, Return


def check_well_formed(program: Program | LinearProgram) -> None:
    """Each application names a function in scope and gives it the right number of arguments.

    In Linear, each jump has exactly one label to go to, and the code does not run off its end.
    """
    if isinstance(program, LinearProgram):
        _check_labels(program)
        return
    flow = program.flow
    for application, reason in flow.ill_formed.items():
        raise Rejection("WF-APP", program, application, reason)
    if len(flow.successors) < len(flow.blocks):
        raise Rejection("WF-TREE", program, None, "one block object stands in two places")


def _check_labels(program: LinearProgram) -> None:
    for index, each in enumerate(program.code):
        if type(each) is Label and program.labels[each.name] != index:
            raise Rejection("WF-LABEL", program, each, "the label is defined twice")
        if (type(each) is Goto or type(each) is Cond) and each.label not in program.labels:
            raise Rejection("WF-GOTO", program, each, "there is no such label")
    last = program.code[-1] if program.code else None
    if not isinstance(last, Goto | Return):
        raise Rejection("WF-END", program, last, "the code runs off its end")


def check_resolved(program: Program) -> None:
    """The program is well-formed, and no two functions have the same name."""
    check_well_formed(program)
    seen = set()
    for function in program.flow.functions:
        if function.name in seen:
            raise Rejection("WF-FUN", program, function, "another function has this name")
        seen.add(function.name)


def check_renamed_apart(program: Program) -> None:
    """The program is resolved, binds no variable twice and no input, and reads only what is in scope."""
    check_resolved(program)
    bound = set(program.input_variables)
    _check_apart(program, program.body, None, bound, set(bound))


def _check_apart(
    program: Program, block: Block, function: Function | None, bound: set[str], scope: set[str]
) -> None:
    names = list(function.params) if function else []
    for name in names:
        if name in bound:
            raise Rejection("APART-FUN", program, function, "{} is bound twice", [name])
        bound.add(name)
        scope.add(name)
    for binding in block.bindings:
        if type(binding) is Fun:
            for inner in binding.functions:
                _check_apart(program, inner.body, inner, bound, scope)
            continue
        if not scope.issuperset(binding.uses):
            raise _out_of_scope(program, binding, scope)
        name = binding.name
        if name in bound:
            raise Rejection("APART-LET", program, binding, "{} is bound twice", [name])
        bound.add(name)
        scope.add(name)
        names.append(name)
    end = block.end
    if not scope.issuperset(end.uses):
        raise _out_of_scope(program, end, scope)
    if type(end) is If:
        _check_apart(program, end.then, None, bound, scope)
        _check_apart(program, end.otherwise, None, bound, scope)
    scope.difference_update(names)


def _out_of_scope(program: Program, statement: Statement, scope: set[str]) -> Rejection:
    return Rejection("APART-SCOPE", program, statement, "not in scope: {}", set(statement.uses) - scope)
