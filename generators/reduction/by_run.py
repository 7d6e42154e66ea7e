"""The big steps: reductions that use what the run did."""

from generators.reduction.candidate import Candidate
from generators.reduction.editing import Edit, returning, total
from generators.reduction.probing import boldest
from generators.reduction.search import Search
from generators.trees.watching import Visit
from semantics.expressions import Expr, substitute, substitute_all
from semantics.il.syntax import Apply, Binding, Block, Call, Fun, If, Let, Return, Semantics, Statement


def straighten(search: Search) -> None:
    """The path that ran, as straight-line code. It may be longer, but it falls apart much more easily."""
    now = search.current
    if len(now.program.flow.blocks) == 1 or len(now.path) > 200 + 2 * len(now.statements):
        return
    fresh, functional = now.fresh_names(), now.program.semantics is Semantics.FUNCTIONAL
    bindings: list[Binding] = []
    observed: list[Expr] = []
    names: dict[str, Expr] = {}
    closures = {}

    def let(name: str, value: Expr) -> str:
        bindings.append(Let(name := fresh.like(name), value))
        return name

    for visit in now.path:
        match visit.statement:
            case Let(name, value):
                names[name] = let(name, substitute(value, names))
            case Call(name, extern, args):
                call = Call(fresh.like(name), extern, substitute_all(args, names))
                bindings.append(call)
                names[name] = call.name
            case If(value) | Return(value):
                observed.append(let("t", substitute(value, names)))
            case Fun(functions) if functional:
                closures.update(dict.fromkeys(functions, names.copy()))
            case Apply(_, args) as application if callee := now.program.flow.callee.get(application):
                values = [substitute(arg, names) for arg in args]
                names = closures[callee].copy() if functional else names
                for param, value in reversed(list(zip(callee.params, values, strict=True))):
                    names[param] = value if type(value) is str else let(param, value)
    search.move_to(now.with_term(Block(tuple(bindings), Return(total(observed)))).swept())


def stop_earlier(search: Search) -> None:
    """Return, at some point of the run, the values that the rest of the run would have read."""
    now = search.current

    def stop_at(statement: Statement) -> bool:
        live = _read_from(now, now.first_visits[statement])
        return search.attempt(now.edit(Edit(tails={statement: returning(*live)})))

    boldest(list(now.first_visits)[1:-1], stop_at)


def _read_from(now: Candidate, position: int) -> list[str]:
    environment = now.path[position].environment
    read: dict[str, None] = {}
    written: set[str] = set()
    for statement, _, _ in now.path[position:]:
        assert isinstance(statement, Statement)
        read.update({name: None for name in statement.uses if name not in written})
        if isinstance(statement, Let | Call):
            written.add(statement.name)
        elif type(statement) is Apply and statement in now.program.flow.callee:
            written.update(now.program.flow.callee[statement].params)
    inputs = now.stimulus.inputs
    return [
        name for name in read if name in environment and (name not in inputs or now.bindings_of[name] > 1)
    ]


def start_later(search: Search) -> None:
    """Start at some point of the run, with the values there as inputs: constants would be folded away."""
    now = search.current
    blocks = {statement: block for block in now.program.flow.blocks for statement in block.statements}
    owners: dict[Block, Statement] = {}
    for statement in now.statements:
        if type(statement) is If:
            owners[statement.then] = owners[statement.otherwise] = statement
        elif type(statement) is Fun:
            owners.update({function.body: statement for function in statement.functions})

    def start_at(statement: Statement) -> bool:
        groups: list[Binding] = []
        owner: Statement | None = statement
        while owner:
            block = blocks[owner]
            before = block.bindings[: block.statements.index(owner) + (owner is not statement)]
            groups += [binding for binding in reversed(before) if type(binding) is Fun]
            owner = owners.get(block)
        block = blocks[statement]
        start = Block((*reversed(groups), *block.bindings[block.statements.index(statement) :]), block.end)
        return search.attempt(_resumed(now, Edit(start=start), now.path[now.first_visits[statement]]))

    boldest(list(now.first_visits)[:0:-1], start_at)


def isolate_blocks(search: Search) -> None:
    """One block on its own, with the values of its last round, returning where it would jump."""
    now = search.current
    flow, last_visits = now.program.flow, {visit.statement: visit for visit in now.path}
    for block in reversed(flow.blocks) if flow.functions else ():
        if visit := last_visits.get(block.statements[0]):
            edit = Edit(start=block, dropped_functions=set(flow.functions))
            if search.attempt(_resumed(now, edit, visit)):
                return


def _resumed(now: Candidate, edit: Edit, visit: Visit) -> Candidate:
    replies = now.stimulus.replies
    turn = visit.calls % len(replies)
    return now.edit(edit, visit.environment, replies[turn:] + replies[:turn]).swept()


def cut_untaken_branches(search: Search) -> None:
    def one_sided(now: Candidate) -> list[tuple[Statement, Block]]:
        taken = {
            branch: [arm for arm in (branch.then, branch.otherwise) if arm.statements[0] in now.first_visits]
            for branch in now.branches
        }
        return [(branch, arms[0]) for branch, arms in taken.items() if len(arms) == 1]

    search.change_most(one_sided, lambda now, chunk: now.edit(Edit(tails=dict(chunk))))


def drop_unused_replies(search: Search) -> None:
    now = search.current
    calls = now.path[-1].calls
    search.attempt(now.with_term(now.program.body, replies=now.stimulus.replies[:calls]))
