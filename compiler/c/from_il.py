"""IL as C: a function is a label, and an application assigns the parameters and jumps.

That is IL/I's reading. It is also IL/F's once every binder has a variable of its own, because a
term that is renamed apart is coherent. Loops made of `goto` are ones that C may not assume to end.
"""

from collections import Counter

from compiler.c.body import MAX_BLOCK_DEPTH, STUCK, Body, variable_name
from semantics.expressions import Expr, variables
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Fun, Function, If, Let, Return, Semantics


def translate_il(program: Program) -> Body:
    return _Translation(program).run()


class _Translation:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._functional = program.semantics is Semantics.FUNCTIONAL
        self._scope: dict[str, str] = {}
        self._hidden: list[tuple[str, str]] = []
        self._versions: Counter[str] = Counter()
        self._body = Body(self._rename)
        self._labels: dict[Function, str] = {}
        self._params: dict[Function, dict[str, str]] = {}
        self._labelled: list[list[str]] = []
        """The lines of each block that is jumped to. They follow the program's first block."""

    def run(self) -> Body:
        self._block(self._program.body, {})
        self._body.lines += [line for lines in self._labelled for line in lines]
        return self._body

    def _rename(self, variable: str) -> str:
        return self._scope.get(variable) or variable_name(variable)

    def _binder(self, variable: str) -> str:
        self._versions[variable] += self._functional
        return variable_name(variable, self._versions[variable])

    def _bind(self, variable: str, name: str) -> str:
        self._hidden.append((variable, self._rename(variable)))
        self._scope[variable] = name
        return name

    def _block(self, block: Block, params: dict[str, str]) -> None:
        body, outer = self._body, len(self._hidden)
        for param, name in params.items():
            self._bind(param, name)
        for binding in block.bindings:
            if isinstance(binding, Fun):
                self._group(binding)
                continue
            value = (
                body.value(binding.value)
                if isinstance(binding, Let)
                else body.call(binding.extern, binding.args)
            )
            body.assign(self._bind(binding.name, self._binder(binding.name)), value)
        match block.end:
            case Return(result):
                body.line(f"return {body.value(result)};")
            case Apply() as application:
                self._apply(application)
            case If(condition, then, otherwise):
                test = f"if ({body.value(condition)})"
                if body.depth < MAX_BLOCK_DEPTH:
                    body.open(test)
                    self._block(then, {})
                    body.close()
                else:
                    label = body.fresh("then")
                    body.line(f"{test} goto {label};")
                    self._labelled_block(label, then, {})
                self._block(otherwise, {})
        while len(self._hidden) > outer:
            variable, name = self._hidden.pop()
            self._scope[variable] = name

    def _group(self, group: Fun) -> None:
        for function in group.functions:
            self._labels[function] = f"{self._body.fresh('f')}_{function.name}"
            self._params[function] = {param: self._binder(param) for param in dict.fromkeys(function.params)}
        for function in group.functions:
            self._labelled_block(self._labels[function], function.body, self._params[function])

    def _labelled_block(self, label: str, block: Block, params: dict[str, str]) -> None:
        body = self._body
        lines, depth = body.lines, body.depth
        body.lines, body.depth = [], 1
        self._labelled.append(body.lines)
        body.label(label)
        self._block(block, params)
        body.lines, body.depth = lines, depth

    def _apply(self, application: Apply) -> None:
        body, callee = self._body, self._program.flow.callee.get(application)
        if callee is None:
            body.line(STUCK)
            return
        moves: dict[str, Expr] = {}
        for param, arg in zip(callee.params, application.args, strict=True):
            moves.setdefault(self._params[callee][param], arg)
        # The assignment is simultaneous: a parameter that a later argument reads is assigned last.
        last_read = {
            self._rename(name): at for at, arg in enumerate(moves.values()) for name in variables(arg)
        }
        delayed = []
        for at, (target, arg) in enumerate(moves.items()):
            value = body.value(arg)
            if value == target:
                continue
            if last_read.get(target, at) > at:
                delayed.append((target, body.temporary(value)))
            else:
                body.assign(target, value)
        for target, value in delayed:
            body.assign(target, value)
        body.line(f"goto {self._labels[callee]};")
