"""The corrected twin of each mistake, under the mistake's name."""

from functools import partial

from benchmarks.mistakes import MISTAKES

globals().update({name: partial(each.function, correct=True) for name, each in MISTAKES.items()})
