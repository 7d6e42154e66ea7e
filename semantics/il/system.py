"""The small-step semantics of IL/F (Fig. 4.2) and IL/I (Fig. 4.3), which differ only in closures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rpds import HashTrieMap

from semantics.expressions import evaluate
from semantics.il.flow import why_not_applicable
from semantics.il.printer import describe
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, Semantics, Statement
from semantics.systems import Environment, External, Final, Silent, Transition
from semantics.values import Stuck


@dataclass(slots=True, eq=False)
class Context:
    """L: the innermost group of functions, on top of the context that it was defined in."""

    closure: Environment | None
    """The environment at the definition, in IL/F."""
    outer: Context | None
    depth: int
    visible: HashTrieMap[str, tuple[Function, int]]
    """L_f for every f, with the depth of L^-f. Python could not collect a cycle through this map."""

    def rewound(self, depth: int) -> Context:
        context = self
        while context.outer and context.depth > depth:
            context = context.outer
        return context

    def __eq__(self, other: object) -> bool:
        # Scope is lexical, so at one program point two contexts can differ only in their closures.
        mine: Context | None = self
        while mine is not other:
            if mine is None or not isinstance(other, Context) or mine.closure != other.closure:
                return False
            mine, other = mine.outer, other.outer
        return True


class Configuration(NamedTuple):
    """(L, V, s), where s is `block` from `position` on."""

    block: Block
    position: int
    environment: Environment
    context: Context

    @property
    def statement(self) -> Statement:
        bindings = self.block.bindings
        return bindings[self.position] if self.position < len(bindings) else self.block.end


class ILSystem:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._functional = program.semantics is Semantics.FUNCTIONAL

    def start(self, inputs: Mapping[str, int]) -> Configuration:
        environment = HashTrieMap(self._program.initial_environment(inputs))
        return Configuration(self._program.body, 0, environment, Context(None, None, 0, HashTrieMap()))

    def step(self, state: Configuration) -> Transition[Configuration]:
        block, position, environment, context = state

        def bind(name: str, value: int) -> Configuration:
            return Configuration(block, position + 1, environment.insert(name, value), context)

        match state.statement:
            case Let(name, value):
                return Silent("IL-LET-OP", bind(name, evaluate(value, environment)))
            case Call(name, extern, args):
                values = tuple([evaluate(arg, environment) for arg in args])
                return External("IL-LET-CALL", extern, values, lambda reply: bind(name, reply))
            case If(condition, then, otherwise):
                branch = then if evaluate(condition, environment) else otherwise
                return Silent("IL-COND", Configuration(branch, 0, environment, context))
            case Fun(functions):
                depth, visible = context.depth + 1, context.visible
                for function in reversed(functions):
                    visible = visible.insert(function.name, (function, depth))
                inner = Context(environment if self._functional else None, context, depth, visible)
                rule = "ILF-FUN" if self._functional else "ILI-FUN"
                return Silent(rule, Configuration(block, position + 1, environment, inner))
            case Apply(name, args) as application:
                callee, depth = context.visible.get(name) or (None, 0)
                if callee is None or len(callee.params) != len(args):
                    raise Stuck(why_not_applicable(application, callee))
                values = tuple([evaluate(arg, environment) for arg in args])
                rewound = context.rewound(depth)
                inside = environment if rewound.closure is None else rewound.closure
                for param, argument in reversed(list(zip(callee.params, values, strict=True))):
                    inside = inside.insert(param, argument)
                rule = "ILF-APP" if self._functional else "ILI-APP"
                return Silent(rule, Configuration(callee.body, 0, inside, rewound))
            case Return(value):
                return Final("IL-RETURN", evaluate(value, environment))

    def describe(self, state: Configuration) -> str:
        return describe(state.statement)
