"""Reads and writes Bril's JSON. Like Bril's interpreter, it ignores fields that an operation does not use."""

import json
import math
import re
from itertools import accumulate
from typing import Any

from semantics.bril.checking import Problem, first_problem
from semantics.bril.extensions import Unsupported, why_unsupported
from semantics.bril.syntax import BOOL, INT, BrilProgram, Function, Instruction, Label, Line
from semantics.bril.text import describe
from semantics.text.errors import InputError, error_at, one_line, shorten

_DEEPEST = 500
_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++')
_WITH_LABELS = ("jmp", "br", "phi")


def parse_bril_json(text: str, filename: str = "<text>") -> BrilProgram:
    program = read_unchecked(text, filename)
    if problem := first_problem(program):
        raise InputError(f"{one_line(filename)}: {describe_problem(program, problem)}")
    return program


def describe_problem(program: BrilProgram, problem: Problem) -> str:
    """JSON has no lines to point at, so this quotes the instruction."""
    if problem.function is None:
        return problem.message
    function = program.functions[problem.function]
    line = "" if problem.line is None else f"`{shorten(describe(function.code[problem.line]), 80)}` "
    return one_line(f"{line}in @{shorten(function.name)}: {shorten(problem.message, 200)}")


def read_unchecked(text: str, filename: str) -> BrilProgram:
    """A program in the right shape, which need not be well-formed."""
    if not text.strip():
        raise InputError(f"{one_line(filename)}: the file holds no program")
    if _nests_too_deeply(text):
        raise InputError(f"{one_line(filename)}: the JSON nests deeper than the limit of {_DEEPEST} levels")
    try:
        return _program(json.loads(text))
    except json.JSONDecodeError as error:
        raise error_at(filename, text, error.pos, f"this is not JSON: {error.msg}") from None
    except ValueError:
        raise InputError(f"{one_line(filename)}: a number has thousands of digits") from None
    except InputError as error:
        raise type(error)(f"{one_line(filename)}: {error}") from None


def _nests_too_deeply(text: str) -> bool:
    """The JSON reader recurses in C, where a raised recursion limit would let it overflow the stack."""
    if text.count("[") + text.count("{") <= 4 * _DEEPEST:
        return False
    steps = [1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text)]
    return max(accumulate(steps), default=0) > _DEEPEST


def _wrong(wanted: str, found: object) -> InputError:
    return InputError(f"expected {wanted}, found {shorten(json.dumps(found), 100)}")


def _field(data: Any, key: str, kind: type, *, needed: bool = False) -> Any:
    if type(data) is not dict:
        raise _wrong(f'an object with "{key}"', data)
    value = data.get(key)
    if type(value) is not kind and (needed or value is not None):
        raise _wrong(f'{"a list" if kind is list else "a string"} as "{key}"', data)
    return value


def _names(data: Any, key: str) -> tuple[str, ...]:
    names = tuple(_field(data, key, list) or ())
    for name in names:
        if type(name) is not str:
            raise _wrong(f'names as "{key}"', data)
    return names


def _refuse_extension(word: object) -> None:
    if isinstance(word, str) and (reason := why_unsupported(word)):
        raise Unsupported(reason)


def _type(data: Any) -> str:
    kind = data.get("type")
    if kind not in (INT, BOOL):
        _refuse_extension(next(iter(kind), None) if type(kind) is dict else kind)
        raise _wrong('"int" or "bool" as "type"', data)
    return str(kind)


def _program(data: Any) -> BrilProgram:
    functions = _field(data, "functions", list, needed=True)
    for key in ("imports", "structs"):
        _refuse_extension(data.get(key) and key)
    return BrilProgram(tuple([_function(each) for each in functions]))


def _function(data: Any) -> Function:
    name = _field(data, "name", str, needed=True)
    params = [
        (_field(each, "name", str, needed=True), _type(each)) for each in _field(data, "args", list) or ()
    ]
    result = None if data.get("type") is None else _type(data)
    return Function(name, tuple(params), result, tuple(map(_line, _field(data, "instrs", list) or ())))


def _line(data: Any) -> Line:
    op = _field(data, "op", str)
    if op is None:
        if type(data.get("label")) is not str:
            raise _wrong("an instruction or a label", data)
        return Label(data["label"])
    _refuse_extension(op)
    dest, kind = _field(data, "dest", str), None if data.get("type") is None else _type(data)
    if op == "const":
        value = data.get("value")
        if type(value) is float and math.isfinite(value):
            value = math.floor(value)  # as Bril's interpreter does
        if not isinstance(value, int):
            raise _wrong('a number or a boolean as "value"', data)
        return Instruction(op, dest, kind, value=value)
    funcs = _names(data, "funcs") if op == "call" else ()
    labels = _names(data, "labels") if op in _WITH_LABELS else ()
    return Instruction(op, dest, kind, _names(data, "args"), funcs, labels)


def format_bril_json(program: BrilProgram, *, indent: int | None = None) -> str:
    """With the fields that Bril's `bril2json` writes: an empty one is left out."""
    return json.dumps({"functions": list(map(_function_data, program.functions))}, indent=indent) + "\n"


def _function_data(function: Function) -> dict[str, object]:
    data: dict[str, object] = {"name": function.name}
    if function.params:
        data["args"] = [{"name": name, "type": kind} for name, kind in function.params]
    if function.result:
        data["type"] = function.result
    data["instrs"] = [
        {"label": line.name}
        if isinstance(line, Label)
        else {key: value for key, value in zip(line._fields, line, strict=True) if value not in (None, ())}
        for line in function.code
    ]
    return data
