"""Which `# inputs:` comment belongs to a function."""

from bisect import bisect_right
from collections.abc import Sequence

from ppc_emu import layout
from ppc_emu.assembly.expressions import quote
from ppc_emu.objects import InputsComment, ObjectFile, Section
from semantics.abi import DEFAULT_ENTRY


def inputs_of(file: ObjectFile, entry: str, given: Sequence[str] | None) -> tuple[str, ...] | None:
    """The entry's parameters. `given` are its source's, which a comment may order but not leave out."""
    names, comments = given, _comments_of(file, entry)
    for comment in comments:
        names = comments[0].names
        if comment.names != names:
            raise file.error(comment.origin, f"{quote(entry)} already has another `# inputs:` comment")
        if missing := sorted({*(given or ())} - {*names}):
            problem = f"this comment does not fit the source, which has the input {quote(missing[0])}"
            raise file.error(comment.origin, problem)
    if names and len(names) > layout.MAX_INPUTS:
        raise file.error(None, f"there are more than {layout.MAX_INPUTS:,} inputs")
    return None if names is None else tuple(names)


def _comments_of(file: ObjectFile, entry: str) -> list[InputsComment]:
    """A comment belongs to the function of the next instruction.

    A function starts at the entry, at a global label, or at a named label that has a comment to itself.
    """
    if not file.inputs or entry not in file.labels:
        return []
    own, places = file.labels[entry], [(comment.section, comment.offset) for comment in file.inputs]
    if all(place == own for place in places):
        return file.inputs
    exported = {file.labels[name] for name in file.exported if name in file.labels}
    named = {place for name, place in file.labels.items() if ":" not in name and name[0] != "."}
    section, start = own
    starts = sorted(at for home, at in {own, *exported, *named.intersection(places)} if home is section)

    def is_inside(home: Section, offset: int) -> bool:
        return home is section and start <= offset and starts[bisect_right(starts, offset) - 1] == start

    found = [comment for comment in file.inputs if is_inside(comment.section, comment.offset)]
    # At the top of a file it may stand before a local routine, and still mean the file's function.
    is_main = own in exported or entry == DEFAULT_ENTRY
    if not found and is_main and places[0][1] == 0 and places[0] not in exported and len(places) == 1:
        return file.inputs
    return found
