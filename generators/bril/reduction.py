"""Makes a Bril program and its arguments as small as they can be while a failure stays."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, count
from math import inf
from string import ascii_lowercase

from generators.bril.search import Search, Site, measure, numbers_in, report
from generators.reduction.numbers import simplify_numbers
from generators.reduction.probing import Allowance, Spent, in_chunks
from semantics.bril.syntax import MAIN, BrilProgram, Function, Instruction, Label, Line, typed


def reduce_bril(
    program: BrilProgram,
    still_fails: Callable[[BrilProgram], bool],
    *,
    seconds: float = inf,
    questions: float = inf,
) -> BrilProgram:
    """Each program has its `arguments` with it. None is less well-formed than the first."""
    search = Search(program, still_fails, Allowance(seconds, questions))
    with suppress(Spent):
        before = None
        while search.best is not before:
            before = search.best
            for reduction in _REDUCTIONS:
                reduction(search)
        search.ask(_renamed(search.best))
    return search.best


def _constant(instruction: Instruction, value: int) -> Instruction:
    return Instruction("const", instruction.dest, instruction.type, value=typed(instruction.type, value))


def _drop_dead_code(search: Search) -> None:
    search.attempt(search.best.functions)


def _spare_parts(search: Search) -> list[list[tuple[Site, int | None]]]:
    """For each basic block, the operands that nothing depends on. Then, with `None`, its unread results."""
    blocks: list[list[tuple[Site, int | None]]] = []
    for function in search.best.functions:
        read = {arg for each in function.instructions for arg in each.args}
        blocks.append([])
        for at, line in enumerate(function.code):
            if isinstance(line, Label) or line.op in ("jmp", "br", "ret"):
                blocks.append([])
            elif line.op == "print" or (line.dest and line.dest not in read):
                blocks[-1][:0] = [((function.name, at), index) for index in range(len(line.args))]
                blocks[-1] += [((function.name, at), None)] if line.dest else []
    return blocks


def _without(instruction: Instruction, parts: set[int | None]) -> list[Line]:
    if None in parts:
        return []
    if instruction.dest:
        return [_constant(instruction, 0)]
    return [instruction._replace(args=tuple([x for at, x in enumerate(instruction.args) if at not in parts]))]


def _shorten_blocks_in_step(search: Search) -> None:
    """Where a pass counts within each block and two counts must meet, neither block can shrink alone."""
    width = search.best.size
    while width:
        long = [parts[:width] for parts in _spare_parts(search) if len(parts) >= width]
        gone, sites = defaultdict[Site, set[int | None]](set), search.sites()
        for site, part in chain(*long):
            gone[site].add(part)
        edits = {site: _without(sites[site], parts) for site, parts in gone.items()}
        if len(long) < 2 or not search.attempt(search.edited(edits)):
            width //= 2


def _drop_lines(search: Search) -> None:
    def sites() -> list[Site]:
        return [(each.name, at) for each in search.best.functions for at in range(len(each.code))][::-1]

    def drop(chunk: Sequence[Site]) -> bool:
        return search.attempt(search.edited(dict.fromkeys(chunk, ())))

    in_chunks(sites, drop)


def _drop_functions(search: Search) -> None:
    def drop(names: Sequence[str]) -> bool:
        return search.attempt([each for each in search.best.functions if each.name not in names])

    in_chunks(lambda: [each.name for each in search.best.functions if each.name != MAIN], drop)


def _use_observed_values(search: Search) -> None:
    def constants() -> list[tuple[Site, list[Line]]]:
        computed = [(site, each) for site, each in search.sites().items() if each.dest and each.op != "const"]
        values = search.first_values(
            {site: [each, *report(number, [str(each.dest)])] for number, (site, each) in enumerate(computed)}
        )
        return [
            (site, [_constant(each, values.get(number, (0,))[0])])
            for number, (site, each) in enumerate(computed)
        ]

    in_chunks(constants, lambda chunk: search.attempt(search.edited(dict(chunk))))


def _simpler(instruction: Instruction) -> Iterator[Sequence[Line]]:
    op, dest, kind, args, _, labels, _ = instruction
    if op == "br":
        yield from ([Instruction("jmp", labels=(label,))] for label in labels)
    if op == "call" or (op == "ret" and args):
        yield [Instruction("print", args=args)]
    if op == "print":
        yield from ([Instruction(op, args=args[:at] + args[at + 1 :])] for at in range(len(args)))
    if dest and len(args) > (op == "id"):
        yield from ([Instruction("id", dest, kind, (arg,))] for arg in args)


def _alternatives(search: Search, site: Site, instruction: Instruction) -> Iterator[list[Function]]:
    for lines in _simpler(instruction):
        yield search.edited({site: lines})
    # Its readers take one of its operands instead.
    for arg in instruction.args if instruction.dest else ():
        edits: dict[Site, Sequence[Line]] = {
            other: [
                each._replace(args=tuple([arg if name == instruction.dest else name for name in each.args]))
            ]
            for other, each in search.sites().items()
            if other[0] == site[0] and other > site
        }
        yield search.edited(edits | {site: ()})
    if instruction.dest and instruction.op != "const":
        yield search.edited(
            {site: [instruction, Instruction("print", args=(instruction.dest,)), Instruction("ret")]}
        )


def _simplify_instructions(search: Search) -> None:
    index = 0
    while index < len(sites := list(search.sites().items())):
        index += not any(map(search.attempt, _alternatives(search, *sites[index])))


def _start_in_a_callee(search: Search) -> None:
    """Another function becomes `main`, with the arguments of its first call."""
    for callee in search.best.functions:
        if callee.name == MAIN or not callee.code:
            continue
        names = [name for name, _ in callee.params]
        values = search.first_values({(callee.name, 0): [*report(0, names), callee.code[0]]}).get(0, ())
        code: list[Line] = []
        for line in callee.code:
            returns = type(line) is Instruction and line.op == "ret" and line.args
            code += [Instruction("print", args=returns), Instruction("ret")] if returns else [line]
        others = [each for each in search.best.functions if each.name != MAIN]
        main = Function(MAIN, callee.params, None, tuple(code))
        if search.attempt([main, *others], dict(zip(names, values, strict=False))):
            return


def _drop_parameters(search: Search) -> None:
    def parameters() -> list[tuple[str, int]]:
        return [
            (function.name, at)
            for function in search.best.functions
            for read in [{arg for each in function.instructions for arg in each.args}]
            for at, (name, _) in enumerate(function.params)
            if name not in read
        ]

    def drop(chunk: Sequence[tuple[str, int]]) -> bool:
        calls: dict[Site, Sequence[Line]] = {
            site: [
                each._replace(
                    args=tuple([arg for at, arg in enumerate(each.args) if (*each.funcs, at) not in chunk])
                )
            ]
            for site, each in search.sites().items()
        }
        return search.attempt(
            [
                each._replace(
                    params=tuple([one for at, one in enumerate(each.params) if (each.name, at) not in chunk])
                )
                for each in search.edited(calls)
            ]
        )

    in_chunks(parameters, drop)


def _simplify_numbers(search: Search) -> None:
    start, sites = search.best, [(site, each) for site, each in search.sites().items() if each.op == "const"]
    inputs = len(start.inputs)

    def accepts(numbers: Sequence[int]) -> bool:
        values = dict(zip([site for site, _ in sites], numbers[inputs:], strict=True))
        functions = search.edited(
            {site: [each._replace(value=typed(each.type, values[site]))] for site, each in sites}
        )
        arguments = dict(zip(start.inputs, map(typed, start.input_types, numbers), strict=False))
        candidate = BrilProgram(tuple(functions), arguments)
        return measure(candidate) < measure(search.best) and search.ask(candidate)

    simplify_numbers(numbers_in(start), accepts)
    # Bril's reference interpreter reads a number as a double, which has 53 bits.
    for at, number in enumerate(numbers_in(search.best)):
        if abs(number) > 2**32:
            now = numbers_in(search.best)
            any(accepts([*now[:at], _leading(bits, number), *now[at + 1 :]]) for bits in (1, 53))


def _leading(bits: int, number: int) -> int:
    dropped = max(0, number.bit_length() - bits)
    return (abs(number) >> dropped << dropped) * (1 if number > 0 else -1)


def _renamed(program: BrilProgram) -> BrilProgram:
    """Variables are a, b, c in the order in which they appear, since a name like `one` may now mislead."""
    functions = []
    for function in program.functions:
        old = [name for name, _ in function.params]
        old += [name for each in function.instructions for name in (*each.args, each.dest) if name]
        new = dict(zip(dict.fromkeys(old), chain(ascii_lowercase, (f"v{n}" for n in count(1))), strict=False))
        code = [
            line
            if isinstance(line, Label)
            else line._replace(dest=line.dest and new[line.dest], args=tuple([new[arg] for arg in line.args]))
            for line in function.code
        ]
        params = tuple([(new[name], kind) for name, kind in function.params])
        functions.append(Function(function.name, params, function.result, tuple(code)))
    renamed = BrilProgram(tuple(functions))
    return renamed.with_arguments(dict(zip(renamed.inputs, program.arguments.values(), strict=False)))


_REDUCTIONS = (
    _drop_dead_code,
    _start_in_a_callee,
    _drop_functions,
    _use_observed_values,
    _shorten_blocks_in_step,
    _drop_lines,
    _simplify_instructions,
    _drop_parameters,
    _simplify_numbers,
)
