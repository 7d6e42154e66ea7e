"""The control-flow graph of an IL term: its blocks, and the function that each application means."""

from functools import cached_property

from semantics.il.syntax import Apply, Block, Fun, Function, If


class Flow:
    def __init__(self, entry: Block) -> None:
        self.entry = entry
        self.blocks: list[Block] = []
        """Each block comes before those nested in it."""
        self.functions: list[Function] = []
        self.callee: dict[Apply, Function] = {}
        """By lexical scope. In a group that defines a name twice, the first wins."""
        self.ill_formed: dict[Apply, str] = {}
        """Applications that are stuck whenever they are reached, each with the reason."""
        self.successors: dict[Block, tuple[Block, ...]] = {}
        self._visit(entry, {})

    def _visit(self, block: Block, scope: dict[str, Function | None]) -> None:
        self.blocks.append(block)
        hidden = []
        for binding in block.bindings:
            if type(binding) is Fun:
                self.functions += binding.functions
                for function in reversed(binding.functions):
                    hidden.append((function.name, scope.get(function.name)))
                    scope[function.name] = function
                for function in binding.functions:
                    self._visit(function.body, scope)
        end = block.end
        self.successors[block] = ()
        if type(end) is If:
            self.successors[block] = (end.then, end.otherwise)
            self._visit(end.then, scope)
            self._visit(end.otherwise, scope)
        elif type(end) is Apply:
            callee = scope.get(end.function)
            if callee and len(callee.params) == len(end.args):
                self.callee[end] = callee
                self.successors[block] = (callee.body,)
            else:
                self.ill_formed[end] = why_not_applicable(end, callee)
        while hidden:
            name, outer = hidden.pop()
            scope[name] = outer

    @cached_property
    def predecessors(self) -> dict[Block, list[Block]]:
        found: dict[Block, list[Block]] = {block: [] for block in self.blocks}
        for block, successors in self.successors.items():
            for successor in successors:
                found[successor].append(block)
        return found

    @cached_property
    def function_of(self) -> dict[Block, Function]:
        """For each block that is a function's body, that function."""
        return {function.body: function for function in self.functions}


def why_not_applicable(application: Apply, callee: Function | None) -> str:
    if callee is None:
        return f"unknown function {application.function}"
    count = len(callee.params)
    return f"{callee.name} takes {count} argument{'s' * (count != 1)} but is given {len(application.args)}"
