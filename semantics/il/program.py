"""An IL term with what it takes to run it: its semantics, and where its inputs live."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from semantics.il.flow import Flow
from semantics.il.inputs import free_variables, read_before_assigned
from semantics.il.syntax import Block, Fun, Semantics, Statement
from semantics.limits import deep_recursion


class Program:
    def __init__(
        self,
        body: Block,
        semantics: Semantics = Semantics.IMPERATIVE,
        locations: Mapping[str, str | None] | None = None,
        hints: tuple[tuple[str, str], ...] = (),
    ) -> None:
        """Without `locations` this is a source program, whose inputs are what it may read unassigned."""
        self.body = body
        self.semantics = Semantics(semantics)
        self.hints = hints
        """Pairs of variables that would like to share a register or a slot."""
        self._locations = locations

    def __repr__(self) -> str:
        from semantics.il.printer import format_il

        with deep_recursion():
            return format_il(self).rstrip()

    @cached_property
    def flow(self) -> Flow:
        with deep_recursion():
            return Flow(self.body)

    @cached_property
    def unassigned(self) -> set[str]:
        """The variables that the term may read before it assigns them."""
        if self.semantics is Semantics.FUNCTIONAL:
            with deep_recursion():
                return free_variables(self.body)
        return read_before_assigned(self.flow)[self.body]

    @property
    def locations(self) -> Mapping[str, str | None]:
        """For each input of the source, in order, the variable that holds it now; `None` if none does."""
        if self._locations is None:
            self._locations = {name: name for name in sorted(self.unassigned)}
        return self._locations

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(self.locations)

    @property
    def input_variables(self) -> list[str]:
        return [variable for variable in self.locations.values() if variable is not None]

    def initial_environment(self, inputs: Mapping[str, int]) -> dict[str, int]:
        return {here: inputs[name] for name, here in self.locations.items() if here and name in inputs}

    def with_body(
        self,
        body: Block,
        semantics: Semantics | None = None,
        locations: Mapping[str, str | None] | None = None,
    ) -> Program:
        """This program with another term. If nothing changes, it is the same object."""
        semantics = semantics or self.semantics
        locations = self.locations if locations is None else locations
        if body is self.body and semantics is self.semantics and locations == self.locations:
            return self
        changed = Program(body, semantics, locations, self.hints)
        if body is self.body:
            changed.flow = self.flow
        return changed

    def statements(self) -> Iterator[Statement]:
        for block in self.flow.blocks:
            yield from block.bindings
            yield block.end

    @property
    def size(self) -> int:
        """The number of statements."""
        return sum([len(block.bindings) + 1 for block in self.flow.blocks])

    def variable_names(self) -> set[str]:
        """Every variable that is bound, read or holds an input."""
        names = set(self.input_variables)
        for block in self.flow.blocks:
            for binding in block.bindings:
                if type(binding) is not Fun:
                    names.add(binding.name)
                    names.update(binding.uses)
            names.update(block.end.uses)
        for function in self.flow.functions:
            names.update(function.params)
        return names
