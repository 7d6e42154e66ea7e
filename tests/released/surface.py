"""Lists all that a script can rely on, a fact to a line.

surface.txt is what this printed in a checkout of commit 155bef2.
"""

import contextlib
import dataclasses
import enum
import inspect
import io
import json
import os
import re
import tempfile
from importlib import import_module
from pathlib import Path

import cotrace
from cotrace.cli.main import main

SWAP = ("--pass-command", "sed 's/ - / + /'", "--reduce-seconds", "0")
COMMANDS = {
    "run": ("a.il", "--input", "x=1"),
    "compile": ("a.il",),
    "check": ("a.il", *SWAP),
    "analyze": ("a.il",),
    "equiv": ("a.il", "b.il"),
    "fuzz": ("--programs", "8", "--seed", "1", "-n", "1", *SWAP),
    "reduce": ("a.il", *SWAP[:2]),
    "replay": ("a.il", *SWAP[:2]),
    "generate": (),
    "phases": (),
}


def parameters(name, function):
    try:
        signature = inspect.signature(function)
    except ValueError:
        return
    for position, each in enumerate(signature.parameters.values()):
        yield f"{name}({each.name})"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}({each.name}) at {position}"
        if each.default is not each.empty:
            simple = isinstance(each.default, int | float | str | None)
            yield f"{name}({each.name}) " + (f"= {each.default}" if simple else "is optional")
    required = [
        each.name
        for each in signature.parameters.values()
        if each.default is each.empty and each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    ]
    yield from (f"requires: {name}({each})" for each in required)


def members(name, kind):
    inherited = {each for base in (int, str, tuple, Exception, enum.Enum) for each in dir(base)}
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in {*fields, *(set(dir(kind)) - inherited)}:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if callable(value := getattr(kind, member, None)) and inspect.isroutine(value):
                yield from parameters(f"{name}.{member}", value)
    if issubclass(kind, enum.Enum):
        yield from (f"{name}.{each.name} = {each.value}" for each in kind)


def python_facts():
    program = cotrace.parse("x")
    case = next(cotrace.generate())
    returned = [case, case.stimuli[0], cotrace.phases()[0], cotrace.stages(program)["ssa"], program.flow]
    returned += [
        cotrace.parse("return x;", "while"),
        cotrace.compile(program),
        cotrace.analyze(program).lines[0],
    ]
    for each in returned:
        yield from members(type(each).__name__, type(each))
    for module_name in ("cotrace", "cotrace.il", "cotrace.analyses", "cotrace.validators", "cotrace.testing"):
        module = import_module(module_name)
        own = [name for name, value in vars(module).items() if callable(value) and name[0] != "_"]
        for name in getattr(module, "__all__", None) or set(own) - {
            "deep_recursion",
            "check_value_optimization",
        }:
            value, whole = getattr(module, name), f"{module_name}.{name}"
            yield whole
            if inspect.isclass(value):
                yield from members(whole, value)
            if inspect.isroutine(value) or (inspect.isclass(value) and not issubclass(value, enum.Enum)):
                yield from parameters(whole, value)
    yield from (f"phase {phase.name}" for phase in cotrace.phases())


def printed(*words):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main(list(words))
    return output.getvalue()


def json_fields(prefix, data):
    for name, value in data.items():
        yield f"{prefix}.{name}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from json_fields(f"{prefix}.{name}[]", value[0])


def command_facts():
    Path("a.il").write_text("let r = extern put (x) in r - x")
    Path("b.il").write_text("x")
    for command, words in COMMANDS.items():
        usage = printed(command, "--help").partition("options:")[2]
        for line in re.findall(r"^  (-.*?)(?:  |$)", usage, re.MULTILINE):
            flags = re.findall(r"(?<![\w-])--?[a-z][\w-]*", line)
            yield from (f"cotrace {command} {flag}" for flag in flags)
            for choices in re.findall(r"\{(.*?)\}", line):
                yield from (f"cotrace {command} {flags[-1]} {choice}" for choice in choices.split(","))
        yield from json_fields(f"cotrace {command} --json: ", json.loads(printed(command, *words, "--json")))


def facts():
    """It writes into the current folder."""
    return sorted({*python_facts(), *command_facts()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        print("\n".join(facts()))
