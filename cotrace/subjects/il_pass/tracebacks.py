"""An exception of the user's code, as its author wants to see it."""

import os
import traceback
from pathlib import Path

from semantics import limits

_OURS = (str(Path(__file__).parents[2]) + os.sep, str(Path(limits.__file__).parent) + os.sep, "<frozen ")
_MOST_FRAMES = 12


def describe_users_exception(error: BaseException) -> tuple[str, str]:
    """The message with a traceback of the user's frames; and the exception's type with its place."""
    frames = [
        each for each in traceback.extract_tb(error.__traceback__) if not each.filename.startswith(_OURS)
    ]
    name = type(error).__name__
    try:
        said = f"{name}: {error}"
    except Exception:
        said = name
    if not frames:
        return said, name
    for frame in frames:
        file = Path(frame.filename)
        # No path of this machine goes into a saved case.
        frame.filename = os.path.relpath(file) if file.is_relative_to(Path.cwd()) else file.name
    last = frames[-1]
    place = f"{os.path.basename(last.filename)}:{last.lineno}"
    shown = [
        f'  File "{frame.filename}", line {frame.lineno}, in {frame.name}\n    {frame.line}'.rstrip()
        for frame in frames
    ]
    shown = list(dict.fromkeys(reversed(shown)))[_MOST_FRAMES - 1 :: -1]  # a recursion shows once
    message = "\n".join([f"{said} ({place}, in {last.name})", "Traceback (most recent call last):", *shown])
    # Where a runaway recursion meets the limit is chance.
    return message, name if isinstance(error, RecursionError) else f"{name} at {place}"
