"""Spilling (§13.2): ask a spiller for an annotation, and turn that into spills and loads."""

from compiler.spilling.arbitrary import random_wishes
from compiler.spilling.belady import belady_spill
from compiler.spilling.repair import repair
from compiler.spilling.simple import simple_spill
from compiler.spilling.split import split_spill
from semantics.annotations import Cover, Liveness, Spilling
from semantics.expressions import Expr
from semantics.il.program import Program
from semantics.il.rewriting import rebuilt, rewrite
from semantics.il.syntax import Apply, Binding, Block, Call, Function, Let, Semantics, Statement
from semantics.stages import Options, Stage


def spill(stage: Stage, options: Options) -> Stage:
    program, live, k = stage.il, stage.live, options.k
    assert live is not None
    if callable(options.spiller):
        spilling = repair(program, live, k, options.spiller(program, live, k))
    elif options.spiller == "random":
        spilling = repair(program, live, k, random_wishes(program, live, k))
    elif options.spiller == "simple":
        spilling = simple_spill(program, live, k)
    elif options.spiller == "split":
        spilling = split_spill(program, live, k, options.oracle)
    else:
        spilling = belady_spill(program, live, k)
    live_ins = {
        name: registers.union(map(slot, memory)) for name, (registers, memory) in spilling.covers.items()
    }
    return Stage(do_spill(program, spilling), live=Liveness(live_ins), spilling=spilling)


def slot(register: str) -> str:
    return register[0].upper() + register[1:]


def do_spill(program: Program, spilling: Spilling) -> Program:
    """`doSpill` of §13.2.2. The result means what it should only as IL/I."""
    spills, loads = spilling.spills, spilling.loads

    def add_moves(statement: Statement, bindings: list[Binding]) -> None:
        if statement in spills:
            bindings += [Let(slot(name), name) for name in sorted(spills[statement])]
        if statement in loads:
            bindings += [Let(name, slot(name)) for name in sorted(loads[statement])]

    def in_block(block: Block) -> Block:
        bindings: list[Binding] = []
        for binding in block.bindings:
            if binding in spills or binding in loads:
                add_moves(binding, bindings)
            if type(binding) is Call and binding in spilling.arguments:
                held = spilling.arguments[binding].registers
                args = [slot(arg) if type(arg) is str and arg not in held else arg for arg in binding.args]
                binding = Call(binding.name, binding.extern, tuple(args))
            bindings.append(binding)
        end = block.end
        add_moves(end, bindings)
        if type(end) is Apply:
            callee = program.flow.callee[end]
            passed = _arguments(end, spilling.arguments_of(end), callee, spilling.covers[callee.name])
            end = end if passed == end.args else Apply(end.function, passed)
        return rebuilt(block, bindings, end)

    def head(function: Function) -> tuple[str, tuple[str, ...]]:
        """`exparm`."""
        registers, memory = spilling.covers[function.name]
        params = []
        for param in function.params:
            if param in registers:
                params.append(param)
            if param in memory:
                params.append(slot(param))
        return function.name, tuple(params)

    starts = {name: slot(name) for name in spilling.entry.memory} | {
        name: name for name in spilling.entry.registers
    }
    locations = {name: here and starts.get(here) for name, here in program.locations.items()}
    in_memory = spills or loads or spilling.arguments or any(memory for _, memory in spilling.covers.values())
    body = rewrite(program.body, in_block, head) if in_memory else program.body
    return program.with_body(body, Semantics.IMPERATIVE, locations)


def _arguments(application: Apply, available: Cover, callee: Function, expected: Cover) -> tuple[Expr, ...]:
    """Each parameter gets its argument from its own kind of place, where that is available."""
    args = []
    for param, arg in zip(callee.params, application.uses, strict=True):
        if param in expected.registers:
            args.append(arg if arg in available.registers else slot(arg))
        if param in expected.memory:
            args.append(slot(arg) if arg in available.memory else arg)
    return tuple(args)
