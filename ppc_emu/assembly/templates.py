"""A short cut for lines such as `add %r3, %r4, %r5`, of which there are too many to keep each one's word.

In these instructions every operand has bits of its own. So Keystone is asked once what each register does to
the word in each place, and a line is the sum of its parts. Any other line takes the long way.
"""

import re
from functools import cache
from typing import NamedTuple

from ppc_emu.assembly.encoding import encode
from ppc_emu.assembly.instructions import IMMEDIATES, has_forbidden_bases
from ppc_emu.assembly.mnemonics import FORMS, SELECTIONS
from ppc_emu.objects import Field

_REGISTER, _NUMBER = "%r([12]?[0-9]|3[01])", "(-?[1-9][0-9]{0,4}|0)"
_SYNTAX = {
    "rr": f"{_REGISTER}, {_REGISTER}",
    "rrr": f"{_REGISTER}, {_REGISTER}, {_REGISTER}",
    "rr5": f"{_REGISTER}, {_REGISTER}, ([12]?[0-9]|3[01])",
    "rm": rf"{_REGISTER}, {_NUMBER}\({_REGISTER}\)",
    **dict.fromkeys(("rs", "re"), f"{_REGISTER}, {_NUMBER}"),
    **dict.fromkeys(("rrs", "rre", "rru"), f"{_REGISTER}, {_REGISTER}, {_NUMBER}"),
}
_FORMS = {
    f"\t{mnemonic}": form.removeprefix("C")
    for mnemonic, form in FORMS.items()
    if form.removeprefix("C") in _SYNTAX and mnemonic not in SELECTIONS and not has_forbidden_bases(mnemonic)
}


class _Template(NamedTuple):
    syntax: re.Pattern[str]
    base: int
    parts: list[dict[str, int] | Field]
    """For each operand, what each of its values adds; or the field, if it is the low half."""


def word_of(line: str) -> bytes | None:
    head, _, operands = line.partition(" ")
    if head not in _FORMS:
        return None
    syntax, word, parts = _template(head)
    if not (found := syntax.fullmatch(operands)):
        return None
    for part, text in zip(parts, found.groups(), strict=True):
        if isinstance(part, dict):
            word += part[text]
        elif part.low <= (number := int(text)) <= part.high:
            word += number & part.mask
        else:
            return None
    return word.to_bytes(4)


@cache
def _template(head: str) -> _Template:
    form = _FORMS[head]
    kinds = form.replace("m", "sr")
    spelling = head[1:] + (" {},{}({})" if form == "rm" else " " + ",".join(["{}"] * len(kinds)))

    def words(place: int, count: int) -> list[int]:
        numbers = [[number * (at == place) for at in range(len(kinds))] for number in range(count)]
        return [int.from_bytes(word) for word in encode([spelling.format(*each) for each in numbers])]

    (base,) = words(0, 1)
    parts = [
        IMMEDIATES.get(kind) or {str(number): word - base for number, word in enumerate(words(place, 32))}
        for place, kind in enumerate(kinds)
    ]
    return _Template(re.compile(_SYNTAX[form]), base, parts)
