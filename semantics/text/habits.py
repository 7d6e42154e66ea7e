"""What people type out of habit from other languages, and what to write instead.

A habit is looked for only once a parser has failed, so it never changes what a text means. Its pattern is
matched against the statement's tokens, with a space between them and `‸` before the one that was refused.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple


class Habit(NamedTuple):
    pattern: str
    hint: str


_NAME = r"[\w$]+"
_TYPE = r"(int|long|short|char|bool|unsigned|signed|float|double|auto|const|var|val|mut)"
_ARITHMETIC = r"([-+*/%&|^]|<<|>>>?)"

_IN_EXPRESSIONS = (
    Habit(r"/ ‸ \*|‸ / \*|\( ‸ \*|‸ #", "a comment starts with `//` and runs to the end of its line"),
    Habit(r"& ‸ &|‸ and ", "for `a && b` write `?(a) & ?(b)`, or nest two `if`s if `b` can get stuck"),
    Habit(r"\| ‸ \||‸ or ", "for `a || b` write `?(a) | ?(b)`, or use two `if`s if `b` can get stuck"),
    Habit(r"\bnot ‸", "for `not a` write `!a`"),
    Habit(r"< ‸ >", "for `is not equal` write `!=`"),
    Habit(r"= ‸ [<>=] ", "the comparisons are `<`, `<=`, `>`, `>=`, `=` and `!=`"),
    Habit(r"\* ‸ \* ", "there is no power operator; multiply"),
    Habit(r"‸ \? ", "there is no `c ? a : b`; use an `if`"),
    Habit(r"‸ [\[\"']|\d ‸ \. ", "every value is a 32-bit integer"),
)
_UPDATE = (
    rf"{_ARITHMETIC} ‸ = |‸ {_ARITHMETIC} = |\+ ‸ \+ |‸ \+ \+ |‸ - - |- - ‸ [;)]|^- - {_NAME} ‸ ;|- - ‸ in "
)

IN_WHILE = (
    Habit(r"^for ‸", "there is no `for`; write `i := 0; while (i < n) { ...; i := i + 1; }`"),
    Habit(r"^(do|repeat|loop) ‸", "the only loop is `while (condition) { ... }`"),
    Habit(
        r"^(break|continue|goto) ‸", "there are no jumps; test a flag in the loop's condition, or `return`"
    ),
    Habit(r"^(switch|elif|elsif|elseif) ‸", "write `if (a) { ... } else if (b) { ... }`"),
    Habit(
        rf"^({_TYPE}|void|def|fun|fn|function) ‸ {_NAME} \(",
        "While has no functions; the file is the program, and what it reads unassigned are its inputs",
    ),
    Habit(rf"^({_TYPE}|let) ‸ \w", "variables are not declared; write `x := 0;`"),
    Habit(_UPDATE, "write the update in full, as in `x := x + 1;`"),
    Habit(rf"^{_NAME} ‸ = ", "an assignment is written `x := 1;`"),
    *_IN_EXPRESSIONS,
    Habit(
        r"(^| )(?!if |while |return )[A-Za-z_]\w* ‸ \(|‸ extern ",
        "an external call stands on its own, as `x := extern f (a, b);`",
    ),
    Habit(r"^return ‸ ;", "a program returns a value, as in `return 0;`"),
    Habit(r"^(if|while) .*‸ (then|do|:) ", "the body goes in braces, as in `if (x) { ... }`"),
)

IN_IL = (
    Habit(
        r"^(for|while|do) (?!:=)",
        "a loop is a function, as in `fun f (i) = if i < n then f (i + 1) else i in f (0)`",
    ),
    Habit(r"^(break|continue|goto) (?!:=)", "to jump, apply a function, as in `done (x)`"),
    Habit(r"^return (?!:=)", "there is no `return`; a term ends with its value, as in `let x = 1 in x`"),
    Habit(rf"^{_TYPE} {_NAME} |^let {_TYPE} ‸ \w", "variables are not declared; write `let x = 0 in`"),
    Habit(_UPDATE, "write the update in full, as in `let x = x + 1 in`"),
    Habit(rf"^(let )?{_NAME} = .*‸ ;", "an assignment is written `let x = 1 in` or `x := 1;`"),
    Habit(r"^if .*‸ \{", "write `if c then ... else ...`, without braces"),
    *_IN_EXPRESSIONS,
    Habit(
        rf"^{_NAME} \(.*\) ‸ ;|\w ‸ \(|‸ extern ",
        "an external call stands on its own, as `let x = extern f (a, b) in`",
    ),
)


def hint_for(habits: Sequence[Habit], read: Sequence[str], unread: Sequence[str]) -> str | None:
    """`read` are the statement's tokens before the refused one."""
    statement = " ".join([token[:40] for token in (*read, "‸", *unread, "")])
    return next((habit.hint for habit in habits if re.search(habit.pattern, statement)), None)
