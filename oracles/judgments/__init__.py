"""The judgments of the thesis as validators. Each raises `Rejection` unless its judgment holds.

They hold for all inputs at once, and share no analysis with the compiler.
"""
