"""IL/I as Bril. A function is a label, and an application assigns the parameters and jumps.

A group that applies no function from outside it may become real functions instead. Every application is a
tail call, so they need only be handed the variables that they may read.
"""

from functools import cached_property

from compiler.bril.code import Code
from compiler.bril.expressions import value
from compiler.bril.statements import assign, call_extern, end_with, give, test
from compiler.bril.styles import key_of, one_in
from compiler.bril.variables import Survey
from semantics.bril.syntax import INT
from semantics.expressions import Expr, variables
from semantics.il.inputs import read_before_assigned
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, expressions_of


def survey_il(program: Program) -> Survey:
    survey, flow = Survey(), program.flow
    in_functions = set(flow.function_of)
    for block in flow.blocks:
        if block in in_functions and type(block.end) is If:
            in_functions.update((block.end.then, block.end.otherwise))
        for statement in block.statements:
            survey.read(expressions_of(statement), as_truth=type(statement) is If)
            if type(statement) is Let:
                survey.definitions.append((statement.name, statement.value))
            elif type(statement) is Call:
                survey.calls.append((statement.name, block in in_functions))
            elif type(statement) is Apply:
                survey.definitions += _moves(flow.callee[statement], statement).items()
    return survey


def _moves(callee: Function, application: Apply) -> dict[str, Expr]:
    moves: dict[str, Expr] = {}
    for param, arg in zip(callee.params, application.args, strict=True):
        moves.setdefault(param, arg)
    return moves


def write_il(code: Code, program: Program) -> None:
    _Translation(program).block(code, program.body, looped=False)


class _Translation:
    def __init__(self, program: Program) -> None:
        self._flow = program.flow
        self._labels: dict[Function, str] = {}
        self._real: dict[Function, tuple[str, str | None]] = {}
        """The name and the result of each function that is a function in Bril too."""
        self._closed: set[Fun] = set()
        self._applied_from_outside(program.body)

    def _applied_from_outside(self, block: Block) -> set[Function]:
        """The functions that `block` applies but does not define. Notes each group that needs none."""
        end, applied = block.end, set()
        if type(end) is If:
            applied = self._applied_from_outside(end.then) | self._applied_from_outside(end.otherwise)
        elif type(end) is Apply:
            applied.add(self._flow.callee[end])
        for group in reversed(block.bindings):
            if type(group) is Fun:
                inside: set[Function] = set()
                for function in group.functions:
                    inside |= self._applied_from_outside(function.body)
                if inside.issubset(group.functions):
                    self._closed.add(group)
                applied |= inside
                applied.difference_update(group.functions)
        return applied

    @cached_property
    def _reads(self) -> dict[Block, set[str]]:
        return read_before_assigned(self._flow)

    def _handed_on(self, function: Function) -> list[str]:
        return sorted(self._reads[function.body].difference(function.params))

    def block(self, code: Code, block: Block, *, looped: bool) -> None:
        later: list[Function] = []
        for binding in block.bindings:
            match binding:
                case Let(name, expr):
                    assign(code, name, expr)
                case Call(name, extern, args):
                    call_extern(code, name, extern, args, looped=looped)
                case Fun():
                    later += reversed(self._group(code, binding))
        match block.end:
            case Return(result):
                give(code, result)
            case Apply() as application:
                self._apply(code, application)
            case If(condition, then, otherwise):
                yes, no, done = code.new_labels("then", "else", "endif")
                arms = [(yes, then), (no, otherwise)]
                # A front end that tests a constant also joins arms that never end, and returns 0 there.
                mechanical = type(condition) is int
                test(code, condition, yes, no)
                for label, arm in reversed(arms) if one_in(4, "else first", key_of(condition)) else arms:
                    code.label(label)
                    self.block(code, arm, looped=looped)
                    if mechanical:
                        code.jump(done)
                if mechanical:
                    code.label(done, falls=False)
                    give(code, 0)
        self._labelled(code, later[::-1])

    def _group(self, code: Code, group: Fun) -> tuple[Function, ...]:
        """Returns the functions that are left to be written after the block."""
        key = " ".join([group.functions[0].name, *group.functions[0].params[:1]])
        if group in self._closed and one_in(4, "real", key):
            result = INT if code.result or one_in(2, "returns", key) else None
            for function in group.functions:
                self._real[function] = (code.module.function_name(function.name), result)
            for function in group.functions:
                self._define(Code(code.module, result), function)
            return ()
        for function in group.functions:
            (self._labels[function],) = code.new_labels(function.name)
        if not one_in(4, "in place", key):
            return group.functions
        (rest,) = code.new_labels("in")
        code.jump(rest)
        self._labelled(code, list(group.functions))
        code.label(rest)
        return ()

    def _labelled(self, code: Code, functions: list[Function]) -> None:
        for function in functions:
            code.label(self._labels[function], falls=not one_in(4, "jump anyway", function.name))
            self.block(code, function.body, looped=True)

    def _define(self, code: Code, function: Function) -> None:
        self.block(code, function.body, looped=True)
        params = code.variables.typed([*dict.fromkeys(function.params), *self._handed_on(function)])
        params += [(reply, INT) for reply in code.variables.replies.values()]
        code.module.functions[function] = code.finished(self._real[function][0], params)

    def _apply(self, code: Code, application: Apply) -> None:
        callee, names = self._flow.callee[application], code.variables
        moves = _moves(callee, application)
        code.start_statement(callee.name)
        if callee in self._real:
            name, result = self._real[callee]
            args = [value(code, arg, names.kind_of(param)) for param, arg in moves.items()]
            args += [*map(names.name, self._handed_on(callee)), *names.replies.values()]
            if result:
                end_with(code, code.compute("call", result, None, *args, callee=name))
            else:
                code.effect("call", *args, callee=name)
                code.effect("ret")
            return
        # The assignment is simultaneous: a parameter that a later argument reads is assigned last.
        last_read = {name: at for at, arg in enumerate(moves.values()) for name in variables(arg)}
        delayed = []
        for at, (param, arg) in enumerate(moves.items()):
            dest, kind = names.name(param), names.kind_of(param)
            if last_read.get(param, at) > at:
                delayed.append((kind, dest, value(code, arg, kind, code.temporary(kind))))
            elif arg != param or one_in(2, "copy to itself", param):
                value(code, arg, kind, dest)
        for kind, dest, held in delayed:
            code.compute("id", kind, dest, held)
        code.jump(self._labels[callee])
