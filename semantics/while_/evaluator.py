"""The fast evaluator for While."""

from semantics.evaluation import Run
from semantics.expressions import evaluate
from semantics.traces import Budget, Outcome, Stimulus, Trace
from semantics.values import Stuck
from semantics.while_.syntax import Assign, Call, If, While, WhileProgram
from semantics.while_.system import RAN_OFF_THE_END


def evaluate_while(
    program: WhileProgram,
    stimulus: Stimulus,
    budget: Budget,
    tests: dict[tuple[If | While, bool], None] | None = None,
) -> Trace:
    """`tests` is given the tests that the run makes, each with its outcome."""
    environment = dict(stimulus.inputs)
    pending = list(reversed(program.body))
    run = Run(stimulus, budget)
    steps, fuel = 0, run.fuel
    try:
        while steps < fuel and run.room_for_calls:
            if not pending:
                raise Stuck(RAN_OFF_THE_END)
            statement = pending.pop()
            if type(statement) is Assign:
                environment[statement.name] = evaluate(statement.value, environment)
            elif type(statement) is If:
                holds = evaluate(statement.condition, environment)
                if tests is not None:
                    tests[statement, holds != 0] = None
                pending += reversed(statement.then if holds else statement.otherwise)
            elif type(statement) is While:
                if (statement is run.place or steps >= run.due) and run.repeats(
                    statement, steps, environment
                ):
                    return run.end(Outcome.DIVERGES, steps)
                holds = evaluate(statement.condition, environment)
                if tests is not None:
                    tests[statement, holds != 0] = None
                if holds:
                    pending.append(statement)
                    pending += reversed(statement.body)
            elif type(statement) is Call:
                args = tuple([evaluate(arg, environment) for arg in statement.args])
                environment[statement.name] = run.call(statement.extern, args)
            else:
                return run.end(Outcome.RESULT, steps + 1, evaluate(statement.value, environment))
            steps += 1
    except Stuck as cause:
        return run.stuck(steps, cause)
    return run.end(Outcome.OUT_OF_FUEL, steps)
