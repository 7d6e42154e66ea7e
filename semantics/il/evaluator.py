"""The fast evaluator for IL.

IL/F needs no copies of the environment. Every call is a tail call to a function in scope, so its
closure is an earlier state of the current environment. The way back to it is to restore the values
overwritten since, which a trail keeps, and to drop the variables added since, which come last in the dict.
"""

from semantics.evaluation import Run
from semantics.expressions import Binary, evaluate
from semantics.il.program import Program
from semantics.il.syntax import Binding, Block, Call, Function, If, Let, Return, Semantics
from semantics.traces import Budget, Outcome, Stimulus, Trace
from semantics.values import BINARY, Stuck


def evaluate_il(
    program: Program, stimulus: Stimulus, budget: Budget, arms: dict[Block, If] | None = None
) -> Trace:
    """`arms` is given the arms that the run takes, each with its conditional."""
    functional = program.semantics is Semantics.FUNCTIONAL
    callees = program.flow.callee
    environment = program.initial_environment(stimulus.inputs)
    trail: list[tuple[str, int]] = []
    closures: dict[Function, tuple[int, int]] = {}
    run = Run(stimulus, budget)
    block, steps, fuel = program.body, 0, run.fuel
    binding: Binding | None = None
    try:
        while True:
            bindings = block.bindings
            if steps + len(bindings) > fuel:
                bindings = bindings[: fuel - steps]
            for binding in bindings:
                if type(binding) is Let:
                    # Nearly every step is one of these shapes, so they do not go through `evaluate`.
                    expr = binding.value
                    if type(expr) is Binary:
                        left, right = expr.left, expr.right
                        value = BINARY[expr.op](
                            environment[left] if type(left) is str else evaluate(left, environment),
                            environment[right]
                            if type(right) is str
                            else right
                            if type(right) is int
                            else evaluate(right, environment),
                        )
                    elif type(expr) is str:
                        value = environment[expr]
                    else:
                        value = expr if type(expr) is int else evaluate(expr, environment)
                elif type(binding) is Call:
                    args = []
                    for arg in binding.args:
                        args.append(environment[arg] if type(arg) is str else evaluate(arg, environment))
                    value = run.call(binding.extern, tuple(args))
                    if not run.room_for_calls:
                        return run.end(Outcome.OUT_OF_FUEL, steps + bindings.index(binding) + 1)
                else:
                    if functional:
                        for function in binding.functions:
                            closures[function] = (len(trail), len(environment))
                    continue
                name = binding.name
                if functional and name in environment:
                    trail.append((name, environment[name]))
                environment[name] = value
            binding = None
            steps += len(bindings)
            if steps >= fuel:
                return run.end(Outcome.OUT_OF_FUEL, steps)
            end = block.end
            if type(end) is If:
                block = end.then if evaluate(end.condition, environment) else end.otherwise
                if arms is not None:
                    arms[block] = end
                steps += 1
                continue
            if type(end) is Return:
                return run.end(Outcome.RESULT, steps + 1, evaluate(end.value, environment))
            callee = callees.get(end)
            if callee is None:
                raise Stuck(program.flow.ill_formed[end])
            args = []
            for arg in end.args:  # a comprehension would turn `environment` into a slower closure variable
                args.append(environment[arg] if type(arg) is str else evaluate(arg, environment))
            if functional:
                overwritten, variables = closures[callee]
                while len(trail) > overwritten:
                    name, value = trail.pop()
                    environment[name] = value
                for _ in range(len(environment) - variables):
                    environment.popitem()
            for name in reversed(callee.params):
                if functional and name in environment:
                    trail.append((name, environment[name]))
                environment[name] = args.pop()
            block = callee.body
            steps += 1
            if (block is run.place or steps >= run.due) and run.repeats(block, steps, environment, trail):
                return run.end(Outcome.DIVERGES, steps)
    except (Stuck, KeyError) as cause:
        return run.stuck(steps + (block.bindings.index(binding) if binding else 0), cause)
