"""The value optimization logic, extended so that it can introduce variables (§19.1).

Two renamed-apart programs are equivalent if their summaries have the same steps with the same terms.
They then pass through the same functions, calls and branches together, so each unknown has one value
for both, and one runs forever only if the other does. Bindings, the nesting of functions, and the
parameters that only one has do not matter. One gets stuck only where the other does, because a risk
that one takes before a step is one that the other has passed by that step too, or takes first thing
in the function that the step applies.

It does not follow a branch that only one program has, nor code that one repeats.
"""

from weakref import WeakKeyDictionary

from oracles.judgments.rejection import Rejection, place_of
from oracles.judgments.values.summary import ENTRY, Step, Summary
from oracles.judgments.values.terms import Term, Terms
from semantics.annotations import Equations
from semantics.il.program import Program
from semantics.il.syntax import Apply, Call, If, Return, Statement

_RULES = {Call: "VALUES-CALL", If: "VALUES-IF", Apply: "VALUES-APP", Return: "VALUES-RETURN"}

_handed_on: WeakKeyDictionary[Program, Summary] = WeakKeyDictionary()
"""One phase's output is the next one's input."""


def check_same_values(before: Program, after: Program, equations: Equations) -> None:
    if before is after:
        return
    names = {function.name for function in before.flow.functions}
    kept = names.intersection([function.name for function in after.flow.functions])
    left = _handed_on.pop(before, None)
    if left is None or len(kept) < len(names) or _assumes(before, equations):
        left = Summary(before, left.terms if left else Terms(), kept, equations)
    right = Summary(after, left.terms, kept, equations)
    reached, pending = {ENTRY}, [ENTRY]
    while pending:
        name = pending.pop()
        ours, theirs = left.parts[name], right.parts[name]
        for program, part in (after, theirs), (before, ours):
            for place, problem, variable in part.flaws:
                whose = "in the input, " if program is before else ""
                raise Rejection("VALUES-FUN", program, place, whose + problem, [variable])
        if ours.steps != theirs.steps:
            for old, new, here, there in zip(
                ours.steps, theirs.steps, ours.places, theirs.places, strict=True
            ):
                if old != new:
                    _compare(before, after, (left, old, *here), (right, new, *there))
        for callee in ours.applied:
            if callee not in reached:
                reached.add(callee)
                pending.append(callee)
    if right.general:
        _handed_on[after] = right


def _assumes(program: Program, equations: Equations) -> bool:
    return bool(equations) and any(
        not equations.get(each.name, {}).keys().isdisjoint(each.params) for each in program.flow.functions
    )


Side = tuple[Summary, Step, Statement, int]


def _compare(before: Program, after: Program, ours: Side, theirs: Side) -> None:
    (_, old, original, _), (_, new, statement, _) = ours, theirs

    def reject(rule: str, problem: str, variables: tuple[str, ...] = ()) -> Rejection:
        return Rejection(
            rule, after, statement, f"{problem} the input's {place_of(before, original)}", variables
        )

    if old[:2] != new[:2] or (old[0] is Call and len(old[3]) != len(new[3])):
        raise reject("VALUES-SHAPE", "this does not match")
    if old[0] is Apply:
        passed = dict(zip(old[2], old[3], strict=True))
        for param, term in zip(new[2], new[3], strict=True):
            if passed.get(param, term) != term:
                raise reject(_RULES[Apply], "nothing shows that {} gets the same value as in", (param,))
    elif old[3] != new[3]:
        raise reject(_RULES[old[0]], "nothing shows that this has the values of", statement.uses)
    if not _shares_risks(theirs, ours):
        raise reject("VALUES-STUCK", "an operation before this may get stuck that has not run before")
    if not _shares_risks(ours, theirs):
        raise reject("VALUES-STUCK", "this lacks an operation that may get stuck before")


def _shares_risks(taker: Side, other: Side) -> bool:
    (mine, (kind, callee, params, args, risks), _, _), (theirs, _, _, time) = taker, other
    open_risks: set[Term] = {risk for risk in risks if not theirs.has_passed(risk, time)}
    if open_risks and kind is Apply:
        first_thing = set(theirs.parts[callee].steps[0][-1])
        open_risks -= {
            arg for param, arg in zip(params, args, strict=True) if mine.gamma[param] in first_thing
        }
    return not open_risks
