"""Second opinions on our own tools: GNU `as` on Keystone and our linker, and QEMU on Unicorn."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from oracles.outside.driver import SECONDS_FOR_A_RUN, driver_for_runs, link_options
from oracles.outside.processes import run_tool
from ppc_emu import layout
from ppc_emu.disassembly import disassemble
from ppc_emu.image import Linked
from ppc_emu.linker import link
from ppc_emu.loading import load, read_object
from ppc_emu.objects import BRANCH, NEAR_BRANCH
from semantics.machine_code import MachineCode
from semantics.symbols import extern_symbol
from semantics.text.errors import InputError
from semantics.traces import Event, Outcome, Stimulus, Trace

_AS, _GCC, _QEMU = "powerpc-linux-gnu-as", "powerpc-linux-gnu-gcc", "qemu-ppc"
_TOOL_SECONDS = 300
_EVENT = re.compile(r"(\w+)\((.*)\) -> (-?\d+)")
_ENDING = re.compile(r"result (-?\d+)|out-of-fuel|fault: (.*)")
_HINT = 1 << 21


class _Refused(Exception):
    """A tool did not take the code."""


def require_witnesses() -> None:
    if missing := [tool for tool in (_AS, _GCC, _QEMU) if not shutil.which(tool)]:
        raise InputError(
            f"the witnesses need {', '.join(missing)}: apt-get install gcc-powerpc-linux-gnu qemu-user"
        )


def assembler_disagreement(code: MachineCode) -> str | None:
    """How the code that GNU `as` makes of this text differs from ours, if it does.

    Both objects are linked, so branches are compared too. Their hints are not, nor addresses of data.
    """
    ours = read_object(code)
    externs = {*code.externs, *[extern.name for extern in link(ours, code.externs).externs]}
    # An object has no argument counts, and they decide which stub a call goes to.
    ours.relocations = [relocation._replace(arguments=None) for relocation in ours.relocations]
    marks = {
        f":{index}": (section, offset)
        for index, (section, offset, field, *_) in enumerate(ours.relocations)
        if field not in (BRANCH, NEAR_BRANCH)
    }
    ours.labels |= marks
    with _folder() as folder:
        try:
            content = _write_object(code, folder).read_bytes()
        except _Refused as refusal:
            return str(refusal)
    mine, theirs = link(ours, externs), link(read_object(replace(code, content=content)), externs)
    masks = {mine.symbols[mark]: ours.relocations[int(mark[1:])].field.mask for mark in marks}
    return None if mine.text == theirs.text else _difference(mine, theirs, masks)


def _difference(ours: Linked, theirs: Linked, relocated: Mapping[int, int]) -> str | None:
    if len(ours.text) != len(theirs.text):
        return f"GNU as gives {len(theirs.text)} bytes of code, and Keystone {len(ours.text)}"
    for offset in range(0, len(ours.text), 4):
        address = layout.TEXT + offset
        mine, other = (int.from_bytes(linked.text[offset : offset + 4]) for linked in (ours, theirs))
        ignored = _HINT if _is_conditional_branch(mine) else relocated.get(address, 0)
        if (mine ^ other) & ~ignored:
            return (
                f"at {ours.place(address)}, GNU as gives {other:08x} `{disassemble(theirs, address)}`,"
                f" and Keystone {mine:08x} `{disassemble(ours, address)}`"
            )
    return None


def _is_conditional_branch(word: int) -> bool:
    """bc, bclr or bcctr."""
    return word >> 26 == 16 or (word >> 26 == 19 and word >> 1 & 0x3FF in (16, 528))


def run_on_qemu(code: MachineCode, stimuli: Sequence[Stimulus], expected: Sequence[Trace]) -> list[Trace]:
    """A trace for each stimulus, without a step count. `expected` supplies each call's argument count.

    If the code does not assemble or link, each trace is a fault that says why.
    """
    image = load(code)
    inputs = image.inputs
    if inputs is None:
        inputs = tuple(sorted({name for stimulus in stimuli for name in stimulus.inputs}))
    # In an object, only the symbols of emitted C state a count.
    spelled = isinstance(code.content, bytes)
    externs = {
        extern_symbol(name, count) if spelled and count is not None else name: (
            code.externs.get(name, 0) if count is None else count
        )
        for name, count, _ in image.linked.externs
    }
    runs = [(stimulus, trace.events) for stimulus, trace in zip(stimuli, expected, strict=True)]
    with _folder() as folder:
        (folder / "driver.c").write_text(driver_for_runs(code.entry, inputs, externs, runs), encoding="utf-8")
        try:
            target = _write_object(code, folder)
            build = [_GCC, "-pipe", *link_options(externs), "driver.c", target.name, "-lgcc", "-o", "program"]
            _run(build, folder)
            stack = str(2 * (layout.STACK_TOP - layout.STACK_BOTTOM))
            output = _run([_QEMU, "-s", stack, "program"], folder, SECONDS_FOR_A_RUN * len(runs))
        except _Refused as refusal:
            return [Trace((), Outcome.FAULT, reason=str(refusal))] * len(runs)
    traces = list(_read_traces(output))
    return traces + [Trace((), Outcome.FAULT, reason="QEMU printed no trace")] * (len(runs) - len(traces))


def _read_traces(output: str) -> Iterator[Trace]:
    events: list[Event] = []
    for line in output.splitlines():
        if event := _EVENT.fullmatch(line):
            arguments = tuple([int(argument) for argument in event[2].split(", ") if argument])
            events.append(Event(event[1], arguments, int(event[3])))
        elif ending := _ENDING.fullmatch(line):
            if ending[1]:
                yield Trace(tuple(events), Outcome.RESULT, int(ending[1]))
            else:
                yield Trace(
                    tuple(events), Outcome.FAULT if ending[2] else Outcome.OUT_OF_FUEL, reason=ending[2] or ""
                )
            events = []


@contextmanager
def _folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="cotrace-") as name:
        yield Path(name)


def _write_object(code: MachineCode, folder: Path) -> Path:
    target = folder / "program.o"
    if isinstance(code.content, bytes):
        target.write_bytes(code.content)
        return target
    (folder / "program.s").write_text(code.content + "\n", encoding="utf-8")
    command = [_AS, "-mppc", "-many", "program.s", "-o", target.name]
    try:
        _run(command, folder)
    except _Refused:
        # Not at first, because with this option `bl r3` no longer calls an extern of that name.
        _run([*command, "-mregnames"], folder)
    return target


def _run(command: list[str], folder: Path, extra_seconds: float = 0) -> str:
    finished = run_tool(command, _TOOL_SECONDS + extra_seconds, folder)
    if finished.status:
        problem = "did not finish" if finished.timed_out else f"failed: {finished.complaint(folder)}"
        raise _Refused(f"{command[0]} {problem}")
    return finished.output
