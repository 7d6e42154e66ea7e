"""PowerPC objects run in the emulator, which also checks the ABI. Nothing is linked."""

from collections.abc import Sequence
from dataclasses import replace

from oracles.outside.c_compiler import BuildFailed
from oracles.outside.driver import driver_c
from oracles.outside.machines.machine import Mismatch, Routine, Signature
from oracles.relations import Verdict
from oracles.running import Runner, hold_against
from semantics.machine_code import MachineCode
from semantics.stages import Relation
from semantics.symbols import extern_symbol

OBJECT = "the compiler's object"
_ELF = b"\x7fELF"
_FUEL = 10_000
"""`hold_against` adds to it in proportion to the source's steps."""


def is_for_harness(code: bytes) -> bool:
    """ELF, 32 bits, big-endian, EM_PPC."""
    return code.startswith(_ELF + b"\1\2") and code[18:20] == b"\0\x14"


class Harness:
    def name_externs(self, signatures: Sequence[Signature]) -> dict[Signature, str]:
        return {signature: extern_symbol(*signature) for signature in signatures}

    def run(self, code: bytes, routines: Sequence[Routine], patient: bool) -> list[Mismatch | None]:
        from ppc_emu.loading import load_entries

        if not code.startswith(_ELF):
            raise BuildFailed("what the compiler wrote is not an ELF object")
        whole = MachineCode(code, filename=OBJECT)
        images = load_entries(whole, [routine.entry for routine in routines])
        return [
            _first_mismatch(routine, Runner(whole, replace(image, inputs=routine.source.inputs)))
            for routine, image in zip(routines, images, strict=True)
        ]

    def driver_for_report(self, routine: Routine) -> str:
        stimulus, expected = routine.runs[0]
        externs = {symbol: count for (_, count), symbol in routine.externs.items()}
        return driver_c(routine.entry, routine.source.inputs or (), stimulus, externs, expected.events)


def _first_mismatch(routine: Routine, target: Runner) -> Mismatch | None:
    for stimulus, expected in routine.runs:
        trace, comparison = hold_against(
            routine.source, expected, target, stimulus, Relation.REFINEMENT, _FUEL
        )
        if comparison.verdict is not Verdict.PASS:
            return Mismatch(comparison.reason, stimulus, expected, trace)
    return None
