"""The fast evaluator for Linear."""

from semantics.abi import CALLER_SAVED, RESULT_REGISTER
from semantics.evaluation import Run
from semantics.expressions import evaluate
from semantics.linear.syntax import (
    OUTGOING,
    Call,
    Cond,
    GetStack,
    Goto,
    Label,
    LinearProgram,
    Op,
    SetStack,
    argument_locations,
)
from semantics.linear.system import RAN_OFF_THE_END, TESTS, initial_locations
from semantics.traces import Budget, Outcome, Stimulus, Trace
from semantics.values import Stuck


def evaluate_linear(program: LinearProgram, stimulus: Stimulus, budget: Budget) -> Trace:
    code, labels = program.code, program.labels
    locations = initial_locations(program, stimulus.inputs)
    run = Run(stimulus, budget)
    counter = steps = 0
    try:
        for steps in range(run.fuel):
            each = code[counter]
            counter += 1
            if type(each) is Op:
                locations[each.target] = evaluate(each.value, locations)
            elif type(each) is GetStack:
                locations[each.target] = locations[each.slot]
            elif type(each) is SetStack:
                locations[each.slot] = locations[each.source]
            elif type(each) is Label:
                if (each is run.place or steps >= run.due) and run.repeats(each, steps, locations):
                    return run.end(Outcome.DIVERGES, steps)
            elif type(each) is Cond:
                if TESTS[each.op](evaluate(each.left, locations), evaluate(each.right, locations)):
                    counter = labels[each.label]
            elif type(each) is Goto:
                counter = labels[each.label]
            elif type(each) is Call:
                args = tuple([locations.pop(place) for place in argument_locations(each.count, OUTGOING)])
                for register in CALLER_SAVED:
                    locations.pop(register, None)
                locations[RESULT_REGISTER] = run.call(each.extern, args)
                if not run.room_for_calls:
                    return run.end(Outcome.OUT_OF_FUEL, steps + 1)
            else:
                return run.end(Outcome.RESULT, steps + 1, locations[RESULT_REGISTER])
    except IndexError:
        return run.stuck(steps, Stuck(RAN_OFF_THE_END))
    except (Stuck, KeyError) as cause:
        return run.stuck(steps, cause)
    return run.end(Outcome.OUT_OF_FUEL, run.fuel)
