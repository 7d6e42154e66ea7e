"""The C variable for each binder and each use in an IL term. In IL/F, every binder gets its own."""

from collections import Counter

from compiler.c.body import Body
from semantics.il.program import Program
from semantics.il.syntax import Block, Call, Fun, Function, If, Let, Semantics, Statement


class Variables:
    def __init__(self, program: Program, body: Body) -> None:
        self.read: dict[Statement, dict[str, str]] = {}
        self.bound: dict[Let | Call, str] = {}
        self.params: dict[Function, dict[str, str]] = {}
        self._body, self._functional = body, program.semantics is Semantics.FUNCTIONAL
        self._scope = {variable: body.variable(variable) for variable in program.input_variables}
        self._versions = Counter(list(self._scope))
        self._block(program.body, {})

    def _binder(self, variable: str) -> str:
        self._versions[variable] += 1
        return self._body.variable(variable, self._versions[variable] - 1 if self._functional else 0)

    def _current(self, variable: str) -> str:
        return self._scope.get(variable) or self._body.variable(variable)

    def _block(self, block: Block, params: dict[str, str]) -> None:
        hidden = [(param, self._current(param)) for param in params]
        self._scope |= params
        for statement in block.statements:
            self.read[statement] = {variable: self._current(variable) for variable in statement.uses}
            if isinstance(statement, Let | Call):
                hidden.append((statement.name, self._current(statement.name)))
                self._scope[statement.name] = self.bound[statement] = self._binder(statement.name)
            elif isinstance(statement, Fun):
                for each in statement.functions:
                    self.params[each] = {param: self._binder(param) for param in dict.fromkeys(each.params)}
                    self._block(each.body, self.params[each])
            elif isinstance(statement, If):
                self._block(statement.then, {})
                self._block(statement.otherwise, {})
        self._scope.update(reversed(hidden))
