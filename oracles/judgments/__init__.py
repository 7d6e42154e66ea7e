"""The judgments of the thesis, and those that tie a phase's output to its input, as validators.

Each raises `Rejection` unless its judgment holds. They hold for all inputs at once, and share no
analysis with the compiler.
"""
