"""The error for bad input, which says where the trouble is and quotes it."""

_WINDOW = 100


class InputError(Exception):
    """Bad input or bad usage. The message is complete and meant for the user."""

    def __str__(self) -> str:
        return printable(super().__str__())


def error_at(filename: str, text: str, offset: int, problem: str) -> InputError:
    """`FILE:LINE:COLUMN: problem`, then the line, or a window of it, with a caret."""
    start = text.rfind("\n", 0, offset) + 1
    end = text.find("\n", offset)
    end = len(text) if end < 0 else end
    first = max(start, offset - _WINDOW // 2) if end - start > _WINDOW else start
    last = min(end, first + _WINDOW)
    lead = "..." if first > start else ""
    quoted = lead + printable(text[first:last].replace("\t", " ")) + ("..." if last < end else "")
    caret = " " * (len(lead) + offset - first) + "^"
    line = text.count("\n", 0, offset) + 1
    return InputError(f"{one_line(filename)}:{line}:{offset - start + 1}: {problem}\n  {quoted}\n  {caret}")


def printable(text: str) -> str:
    """`text` without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "?" for c in text)


def one_line(name: object) -> str:
    """A name from outside, such as a file's, in a form that cannot pass for a line of ours."""
    return printable(str(name)).replace("\n", "?")


def shorten(text: str, width: int = 40) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."
