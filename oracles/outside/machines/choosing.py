"""Finds the machine for a compiler, and refuses a set-up whose faults would look like the compiler's."""

from contextlib import suppress

from oracles.outside.c_compiler import BuildFailed, compile_c
from oracles.outside.machines.harness import Harness, is_for_harness
from oracles.outside.machines.linked import Linked
from oracles.outside.machines.machine import Machine, Mismatch, Routine
from oracles.running import Runner
from semantics.abi import DEFAULT_ENTRY
from semantics.il.parser import parse_il
from semantics.text.errors import InputError, printable
from semantics.traces import Budget, Stimulus

DEFAULT_LINKER = "cc"

# The probes ask for as little as they can: whatever else a compiler gets wrong is a finding.
_STIMULUS = Stimulus({"a": 0x12345678}, (-0x789ABCDE,))
_CALLING = "let x = extern f (a) in x"
_NOT_CLASSIC = "cotrace emulates the classic 32-bit PowerPC"
_ONLY_CLASSIC = f"""\
#if defined(_ARCH_PWR4) || defined(_ARCH_PPC64) || defined(__ALTIVEC__) || defined(__SPE__)
#error {_NOT_CLASSIC}
#endif
int il_main(void) {{ return 0; }}
"""
_FOR_QEMU = "or give --link-with and --run-with"


def choose_machine(command: str, link_with: str | None, run_with: str | None, timeout: float) -> Machine:
    """Raises `InputError` unless the command's objects can run, and call and be called with 32-bit `int`s."""
    try:
        code = compile_c(command, f"int {DEFAULT_ENTRY}(void) {{ return 0; }}\n", timeout)
        if is_for_harness(code) and link_with is None and run_with is None:
            machine: Machine = Harness()
            _require_classic(command, machine, timeout)
        else:
            machine = linked = Linked(DEFAULT_LINKER if link_with is None else link_with, run_with, timeout)
            _require_running(linked, code)
        _require_same_interface(command, machine, timeout)
        return machine
    except BuildFailed as failure:
        raise InputError(f"the C compiler cannot be tested: {failure}") from None


def _probe(machine: Machine, code: bytes, source: str) -> Mismatch | None:
    """Holds the object's `il_main` against the IL `source`, which may call `f`."""
    runner = Runner(parse_il(source))
    externs = machine.name_externs([("f", 1)])
    runs = [(_STIMULUS, runner.run(_STIMULUS, Budget(100)))]
    return machine.run(code, [Routine(DEFAULT_ENTRY, runner, externs, runs)], True)[0]


def _calling(machine: Machine, body: str) -> str:
    (name,) = machine.name_externs([("f", 1)]).values()
    return f"int {name}(int a);\nint {DEFAULT_ENTRY}(int a) {{ {body.format(f=name)} }}\n"


def _require_running(linked: Linked, code: bytes) -> None:
    """Linked statically, a program needs no libraries of its machine to run."""
    problems = []
    for linked.static in (False, True):
        try:
            mismatch = _probe(linked, code, "0")
        except (BuildFailed, InputError) as failure:
            problems.append(str(failure))
            continue
        if not mismatch:
            return
        problems.append(f"{mismatch.reason}\n{printable(linked.complaint[:500])}".strip())
    again = "" if problems[1] == problems[0] else f"With -static: {problems[1]}\n"
    raise InputError(
        f"the C compiler cannot be tested: {problems[0]}\n{again}"
        "A compiler for another machine needs --link-with and --run-with."
    )


def _require_same_interface(command: str, machine: Machine, timeout: float) -> None:
    code = compile_c(command, _calling(machine, "return {f}(a);"), timeout)
    if mismatch := _probe(machine, code, _CALLING):
        raise BuildFailed(f"it has another ABI or size of int: in a plain call, {mismatch.reason}")
    with suppress(BuildFailed):  # a small compiler may not know `sizeof`
        code = compile_c(command, f"int {DEFAULT_ENTRY}(void) {{ return sizeof(int); }}\n", timeout)
        if mismatch := _probe(machine, code, "4"):
            raise InputError(f"the C compiler cannot be tested: for sizeof(int), {mismatch.reason}")


def _require_classic(command: str, harness: Machine, timeout: float) -> None:
    try:
        compile_c(command, _ONLY_CLASSIC, timeout)
    except BuildFailed as failure:
        # A compiler without a preprocessor fails too, but at the first line.
        if _NOT_CLASSIC in str(failure):
            advice = "leave out the flags for a later processor, for vectors and for 64 bits"
            raise BuildFailed(f"{_NOT_CLASSIC}: {advice}, {_FOR_QEMU}") from None
    # The embedded ABI shows only in frames that are an odd multiple of 8 bytes, so these grow.
    for count in (0, 2, 4):
        calls = "".join([f"int b{at} = {{f}}(a); " for at in range(count + 1)])
        body = calls + f"return {' ^ '.join(['a', *[f'b{at}' for at in range(count + 1)]])};"
        with suppress(BuildFailed):
            code = compile_c(command, _calling(harness, body), timeout)
            mismatch = _probe(harness, code, _CALLING)
            if mismatch and "not aligned" in mismatch.actual.reason:
                raise InputError(
                    f"the C compiler cannot be tested: {mismatch.actual.reason}; the harness has the"
                    f" System V ABI, so leave out -meabi, {_FOR_QEMU}"
                )
