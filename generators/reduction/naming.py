"""Reductions that only change names. A failure may depend on a name, so they are tried like any other."""

from collections.abc import Iterable, Sequence
from itertools import chain, count

from generators.reduction.candidate import Candidate
from generators.reduction.editing import Edit
from generators.reduction.search import Search
from semantics.il.printer import term_lines
from semantics.il.syntax import Call, Fun, Function, Let


def rename_apart(search: Search) -> None:
    """With one binding for each name, other reductions capture nothing and see more dead code."""
    now = search.current
    fresh = now.fresh_names()
    functions = {function: fresh.like("f") for function in now.program.flow.functions}
    search.attempt(now.edit(Edit(bound_name=fresh.like, function_names=functions)))


def name_canonically(search: Search) -> None:
    """So that findings with one cause tend to have one text."""
    if search.move_to(_renamed(search.current, variables=True, functions=True, externs=True)):
        return
    search.move_to(_renamed(search.current, functions=True))
    search.move_to(_renamed(search.current, externs=True))
    # The order of the inputs decides the registers that they arrive in.
    search.move_to(_renamed(search.current, variables=True, keep_order=True))


def _renamed(
    now: Candidate,
    *,
    variables: bool = False,
    keep_order: bool = False,
    functions: bool = False,
    externs: bool = False,
) -> Candidate:
    nodes = [line.node for line in term_lines(now.program.body) if line.node]
    mentioned: list[str] = []
    for node in nodes:
        if not isinstance(node, Fun):
            mentioned += node.params if isinstance(node, Function) else node.uses
        if isinstance(node, Let | Call):
            mentioned.append(node.name)
    inputs = now.stimulus.inputs
    names = _numbered([name for name in mentioned if name in inputs], "xyz", "x")
    if keep_order:
        names = dict(zip(sorted(names), sorted(names.values()), strict=True))
    names |= _numbered([name for name in mentioned if name not in inputs], "abcdeijkmn", "v")
    defined = [node for node in nodes if isinstance(node, Function)]
    labels = _numbered([function.name for function in defined], "fgh", "f")
    called = _numbered([node.extern for node in nodes if type(node) is Call], ("put", "get"), "call")
    if not variables:
        names = {name: name for name in names}
    edit = Edit(
        free_names=names,
        bound_name=names.__getitem__,
        function_names={function: labels[function.name] for function in defined if functions},
        extern_names=called if externs else {},
    )
    return now.edit(edit, {names[name]: value for name, value in inputs.items() if name in names})


def _numbered(names: Iterable[str], first: Sequence[str], stem: str) -> dict[str, str]:
    supply = chain(first, (f"{stem}{number}" for number in count(1)))
    return dict(zip(dict.fromkeys(names), supply, strict=False))
