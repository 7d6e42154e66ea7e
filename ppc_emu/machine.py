"""Runs an image. Whatever the code does, the result is a trace."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ppc_emu import layout
from ppc_emu.disassembly import disassemble
from ppc_emu.execution import routines
from ppc_emu.execution.convention import IN_REGISTERS, BrokenRule, Convention
from ppc_emu.execution.engine import ILLEGAL, Trap, memory_errors, shared_engine
from ppc_emu.execution.junk import Junk, junk_number
from ppc_emu.execution.repeats import RepeatWatch
from ppc_emu.image import Extern, Image
from semantics.traces import Budget, Event, Outcome, Step, Stimulus, Trace

_STEPS_FOR_MORE_JUNKS = 20_000
_STEPS_FOR_A_CALL = 100
"""About what each costs in time."""


def run_image(
    image: Image,
    stimulus: Stimulus,
    budget: Budget,
    *,
    expected: Sequence[Event] | None = None,
    observe: Callable[[Step], None] | None = None,
    junk: int = 0,
) -> Trace:
    """A step is one instruction of the program.

    `expected` are the source's events, which supply the argument counts that the code does not state.
    Without them, a call whose count is not known raises `InputError`.
    """
    with memory_errors():
        start = partial(_Run, image, stimulus, budget, expected, junk_number(junk))
        run = start(observe)
        trace = run.trace(single_steps_from=0 if observe else budget.steps)
        # Unicorn does not say how far it got. Runs are deterministic, so do that stretch again, slowly.
        return start(None).trace(single_steps_from=trace.steps) if run.trapped_in_stretch else trace


def run_with_junks(
    image: Image,
    stimulus: Stimulus,
    budget: Budget,
    junks: Iterable[int],
    expected: Sequence[Event] | None = None,
) -> list[Trace]:
    """The different traces that these junks give. Long runs get fewer, but at least the first two."""
    traces: list[Trace] = []
    spent = 0
    for done, junk in enumerate(junks):
        if done and done % 2 == 0 and spent > _STEPS_FOR_MORE_JUNKS:
            break
        trace = run_image(image, stimulus, budget, expected=expected, junk=junk)
        spent += trace.steps + _STEPS_FOR_A_CALL * len(trace.events)
        if all(trace[:3] != other[:3] for other in traces):
            traces.append(trace)
    return traces


class _Run:
    def __init__(
        self,
        image: Image,
        stimulus: Stimulus,
        budget: Budget,
        expected: Sequence[Event] | None,
        junk: Junk,
        observe: Callable[[Step], None] | None,
    ) -> None:
        self.trapped_in_stretch = False
        self._image = image
        self._stimulus = stimulus
        self._budget = budget
        self._expected = expected
        self._expected_counts: dict[str, int] | None = None
        self._after_calls = junk.after_calls
        self._observe = observe
        self._events: list[Event] = []
        self._address = image.entry
        self._steps = 0
        self._calls_entered = 0
        self._ending: tuple[Outcome, str] | None = None
        """Set by a call that ends the run."""

        arguments = image.arguments(stimulus)
        self._engine = shared_engine()
        self._engine.start(image.linked, arguments[:IN_REGISTERS], junk)
        self._engine.on_call = self._answer_call
        self._convention = Convention(self._engine.stack, arguments, junk)

    def trace(self, single_steps_from: int) -> Trace:
        watch, fuel = RepeatWatch(self._engine), self._budget.steps
        while self._steps < fuel and len(self._events) < self._budget.calls:
            calls, slowly = self._calls_entered, self._steps >= single_steps_from
            count = min(watch.stretch(self._steps), fuel - self._steps)
            try:
                if slowly:
                    self._single_step(count)
                else:
                    self._advance(count)
            except Trap as trap:
                self.trapped_in_stretch = not slowly
                return self._end(Outcome.FAULT, self._explain(trap))
            if self._address == routines.COUNTDOWN:
                return self._end(*self._ending) if self._ending else self._returned()
            if self._calls_entered != calls:
                watch.forget()
            elif watch.repeats():
                return self._end(Outcome.DIVERGES)
        return self._end(Outcome.OUT_OF_FUEL)

    def _single_step(self, count: int) -> None:
        for _ in range(count):
            if self._address == routines.COUNTDOWN:
                return
            if self._observe and (text := disassemble(self._image.linked, self._address)):
                self._observe(Step(f"{self._address:#010x}", text))
            self._advance(1)

    def _advance(self, count: int) -> None:
        """Runs `count` instructions, the harness's included, and then on to the end of a routine."""
        engine, calls, stubs = self._engine, self._calls_entered, len(self._image.linked.externs)
        self._address = engine.execute(self._address, count)
        while more := routines.steps_to_leave(self._address, stubs):
            self._address = engine.execute(self._address, more)
            count += more
        count -= routines.CALL_STEPS * (self._calls_entered - calls)
        if self._address == routines.COUNTDOWN:
            count -= routines.FINISH_STEPS + -engine.counter() % 2**32
        self._steps += max(count, 1)

    def _answer_call(self) -> None:
        mailbox = self._engine.mailbox.bytes
        registers = routines.POSTED.unpack_from(mailbox)
        self._calls_entered += 1
        if not self._ending:
            self._record_call(registers)
        resume = routines.FINISH if self._ending else registers[0] & 0xFFFF_FFFF
        reply = self._events[-1].result & 0xFFFF_FFFF if self._events else 0
        junk = self._after_calls[self._calls_entered % len(self._after_calls)]
        routines.ANSWERED.pack_into(mailbox, routines.POSTED.size, resume, reply, junk)

    def _record_call(self, registers: tuple[int, ...]) -> None:
        linked, events, returns_to = self._image.linked, self._events, registers[0]
        stub = (registers[11] - layout.STUBS) // layout.STUB_BYTES - 1
        if not 0 <= stub < len(linked.externs):
            self._ending = (Outcome.FAULT, "wild jump into the harness")
            return
        extern = linked.externs[stub]
        count = linked.indirect_calls.get(returns_to) if extern.arguments is None else extern.arguments
        if count is None:
            count = self._unstated_count(extern)
        is_tail_call = returns_to == routines.FINISH
        try:
            if returns_to < layout.TEXT and not is_tail_call:
                raise BrokenRule("LR does not hold a return address")
            arguments = self._convention.take_arguments(registers, count, is_tail_call)
        except BrokenRule as rule:
            self._ending = (Outcome.FAULT, f"at the call of {extern.name}, {rule}")
            return
        events.append(Event(extern.name, arguments, self._stimulus.reply(len(events))))
        if len(events) >= self._budget.calls:
            self._ending = (Outcome.OUT_OF_FUEL, "")

    def _unstated_count(self, extern: Extern) -> int:
        name, expected, number = extern.name, self._expected, len(self._events)
        if expected and number < len(expected) and expected[number].name == name:
            return len(expected[number].args)
        if name in self._image.counts:
            return self._image.counts[name]
        if expected is None:
            raise extern.error(
                f"{name} is not defined here, so it is an extern, but its argument count is not known;"
                f" give --extern {name}=COUNT"
            )
        if self._expected_counts is None:
            self._expected_counts = {event.name: len(event.args) for event in reversed(expected)}
        return self._expected_counts.get(name, 0)

    def _returned(self) -> Trace:
        registers = routines.POSTED.unpack_from(self._engine.mailbox.bytes)
        try:
            self._convention.check_return(registers, conditions=registers[11])
        except BrokenRule as rule:
            return self._end(Outcome.FAULT, f"at the return, {rule}")
        return Trace(tuple(self._events), Outcome.RESULT, registers[3], self._steps)

    def _explain(self, trap: Trap) -> str:
        linked = self._image.linked
        instruction = disassemble(linked, trap.address)
        if instruction is None:
            if trap.address == layout.TEXT + len(linked.text):
                return "ran off the end of the code"
            return f"wild jump to {trap.address:#010x}"
        problem = "trap" if str(trap) == ILLEGAL and instruction.startswith(("tw", "trap")) else trap
        return f"{problem}: `{instruction}` at {linked.place(trap.address)}"

    def _end(self, outcome: Outcome, reason: str = "") -> Trace:
        return Trace(tuple(self._events), outcome, None, self._steps, reason)
