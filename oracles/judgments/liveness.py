"""`live` (Fig. 9.2) and `tlive` (Fig. 9.4): the annotation has at least the variables that matter.

Where the annotation is silent, the least set that the rules allow is taken. So one backward pass finds
what each annotated point needs, and a rejection blames the rule of the statement that needs it.
"""

from collections.abc import Mapping, Set

from oracles.judgments.rejection import Rejection, place_of
from semantics.annotations import Liveness
from semantics.expressions import variables
from semantics.il.inputs import read_before_assigned
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, Semantics, Statement

_RULES = {Let: "OP", Call: "CALL", If: "COND", Apply: "APP", Return: "EXP", Fun: "FUN"}

LiveIns = Mapping[Function, Set[str]]
Needs = dict[str, Statement]
"""Each live variable, with a statement that makes it so."""


def check_live(program: Program, live: Liveness, semantics: Semantics = Semantics.IMPERATIVE) -> Needs:
    """Returns what is live at the start of the program."""
    return _Pass(program, live, semantics, truly=False).run()


def check_true_live(program: Program, live: Liveness, semantics: Semantics = Semantics.IMPERATIVE) -> Needs:
    return _Pass(program, live, semantics, truly=True).run()


def check_defined(program: Program, at_start: Needs) -> None:
    """What is live at the start is an input: the premise of Theorem 12.5 that V is defined on it."""
    if missing := at_start.keys() - set(program.input_variables):
        raise Rejection("LIVE-INPUTS", program, at_start[min(missing)], "no input holds {}", missing)


def live_ins_of(program: Program, live: Liveness | None) -> LiveIns:
    """Without an annotation, the least ones in IL/I."""
    functions = program.flow.functions
    if live is not None:
        return {function: live.functions[function.name] for function in functions}
    reads = read_before_assigned(program.flow)
    return {function: reads[function.body].union(function.params) for function in functions}


def live_before_end(
    program: Program, live_ins: LiveIns, block: Block, at_start: dict[Block, set[str]]
) -> set[str]:
    """For other validators' backward passes. It consumes what `at_start` has for the block's branches."""
    end = block.end
    if type(end) is If:
        needed = at_start.pop(end.then)
        needed |= at_start.pop(end.otherwise)
    elif type(end) is Apply:
        callee = program.flow.callee[end]
        needed = set(live_ins[callee])
        needed.difference_update(callee.params)
    else:
        needed = set()
    needed.update(end.uses)
    return needed


class _Pass:
    def __init__(self, program: Program, live: Liveness, semantics: Semantics, *, truly: bool) -> None:
        self._program = program
        self._live = live
        self._functional = Semantics(semantics) is Semantics.FUNCTIONAL
        self._truly = truly
        self._prefix = "TLIVE-" if truly else "LIVE-"
        self._at_start: dict[Block, Needs] = {}

    def run(self) -> Needs:
        flow = self._program.flow
        for application, reason in flow.ill_formed.items():
            raise Rejection(self._prefix + "APP", self._program, application, reason)
        for function in flow.functions:
            self._check_head(function)
        for block in reversed(flow.blocks):
            needs = self._at_start[block] = self._block(block)
            if owner := flow.function_of.get(block):
                self._claim(self._at_start.pop(block), self._live.functions[owner.name], owner)
        return needs

    def _check_head(self, function: Function) -> None:
        rule, params = self._prefix + "FUN", function.params
        if function.name not in self._live.functions:
            raise Rejection(rule, self._program, function, "the function has no live-ins")
        if not self._truly:
            if len(set(params)) < len(params):
                twice = [param for param in params if params.count(param) > 1]
                raise Rejection(rule, self._program, function, "{} is a parameter twice", twice)
            if missing := set(params) - self._live.functions[function.name]:
                raise Rejection(rule, self._program, function, "the parameter {} must be live", missing)

    def _claim(self, needs: Needs, claimed: frozenset[str], point: Statement | Function) -> None:
        if not claimed.issuperset(needs):
            missing = needs.keys() - claimed
            user = needs[min(missing)]
            rule = "OP" if type(user) is Call and not self._truly else _RULES[type(user)]
            problem = f"this needs {{}}, which is not marked live at {place_of(self._program, point)}"
            blamed = [name for name in missing if needs[name] is user]
            raise Rejection(self._prefix + rule, self._program, user, problem, blamed)

    def _globals(self, function: Function) -> frozenset[str]:
        return self._live.functions[function.name].difference(function.params)

    def _block(self, block: Block) -> Needs:
        points, truly = self._live.points, self._truly
        needs = self._end(block)
        following: Statement = block.end
        for binding in reversed(block.bindings):
            if points and following in points:
                needs = self._at_point(needs, following, binding)
            following = binding
            if type(binding) is Fun:
                for function in binding.functions if self._functional else ():
                    needs.update(dict.fromkeys(self._globals(function), binding))
            elif needs.pop(binding.name, None) or not truly or type(binding) is Call:
                for name in binding.uses:
                    needs[name] = binding
        return self._at_point(needs, following, None) if following in points else needs

    def _at_point(self, needs: Needs, point: Statement, previous: Statement | None) -> Needs:
        claimed = self._live.points[point]
        self._claim(needs, claimed, point)
        if not self._truly and isinstance(previous, Let | Call) and previous.name not in claimed:
            raise Rejection(
                "LIVE-OP", self._program, previous, "{} must be live once it is written", [previous.name]
            )
        return dict.fromkeys(claimed, point) | needs

    def _end(self, block: Block) -> Needs:
        end = block.end
        needs: Needs = {}
        uses = end.uses
        if type(end) is If:
            needs = self._at_start.pop(end.otherwise)
            needs.update(self._at_start.pop(end.then))
        elif type(end) is Apply:
            callee = self._program.flow.callee[end]
            if not self._functional:
                needs = dict.fromkeys(self._globals(callee), end)
            if self._truly:
                live_in = self._live.functions[callee.name]
                passed = zip(callee.params, end.args, strict=True)
                uses = tuple([name for param, arg in passed if param in live_in for name in variables(arg)])
        for name in uses:
            needs[name] = end
        return needs
