"""Register assignment (`rassign`, §13.4.2), with register and slot coalescing.

The program is renamed apart and at most k registers are live at once. Going through it in dominance
order therefore always finds a free register, whichever free one each variable is given; that freedom
goes to the preferences. Sets of places are bit masks: the registers first, then the slots.
"""

from collections import defaultdict

from compiler.allocation.coalescing import Preferences
from compiler.allocation.renaming import rename
from compiler.analyses.liveness import liveness
from compiler.analyses.loops import loops_of
from compiler.analyses.ranges import LiveRanges
from semantics.abi import ALLOCATABLE, ARGUMENT_REGISTERS
from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.syntax import Fun, is_slot
from semantics.stages import Options, Stage

_REGISTERS = (1 << len(ALLOCATABLE)) - 1
_VOLATILE = (1 << len(ARGUMENT_REGISTERS)) - 1
_PRESERVED = _REGISTERS & ~_VOLATILE
_NUMBER = {register: number for number, register in enumerate(ALLOCATABLE)}


def assign(stage: Stage, options: Options) -> Stage:
    program = stage.il
    live = liveness(program)
    assignment = rassign(program, live, options)
    locations = {name: here if here in assignment else None for name, here in program.locations.items()}
    renamed = rename(program.with_body(program.body, locations=locations), assignment)
    live_ins = {
        name: frozenset([assignment[each] for each in names]) for name, names in live.functions.items()
    }
    return Stage(renamed, live=Liveness(live_ins), input_live=live, assignment=assignment)


def rassign(program: Program, live: Liveness, options: Options) -> dict[str, str]:
    """ρ, for every variable that is ever live."""
    ranges, loops = LiveRanges(program, live), loops_of(program.flow)
    chooser = _Chooser(Preferences(program, ranges, loops, options.hints), options.k)
    places = chooser.places
    for block in loops.order:
        live_in = ranges.at_start[block]
        function = program.flow.function_of.get(block)
        arriving = function.params if function else program.input_variables if block is program.body else ()
        taken = 0
        for name in live_in.difference(arriving):
            taken |= 1 << places[name]
        taken = chooser.place_all([name for name in arriving if name in live_in], taken)
        if function:
            # A live-in that nothing reads frees its place at once.
            for name in live_in.difference(ranges.read_at_start[block]):
                taken &= ~(1 << places[name])
        for binding in block.bindings:
            if type(binding) is not Fun:
                for name in ranges.last_uses[binding]:
                    taken &= ~(1 << places[name])
                place = chooser.place(binding.name, taken)
                if binding not in ranges.unread:
                    taken |= 1 << place
    slots = range(max(places.values(), default=0) + 1 - len(ALLOCATABLE))
    names = [*ALLOCATABLE, *[f"S{slot}" for slot in slots]]
    return {name: names[place] for name, place in places.items()}


class _Chooser:
    def __init__(self, preferences: Preferences, k: int) -> None:
        self.places: dict[str, int] = {}
        self._wishes = preferences
        self._with_wishes = {*preferences.partners, *preferences.register}
        self._k = k
        self._in_use = 0
        self._allowed = _REGISTERS
        # Of the k registers, leave enough to be preserved ones for the values that live across calls.
        self._volatile_quota = k - min(preferences.most_across_a_call, _PRESERVED.bit_count())
        self._family_place: dict[str, int] = {}
        self._awaited = 0
        self._waiting: dict[int, int] = defaultdict(int)
        self._survivors = {preferences.family.get(name, [name])[0] for name in preferences.across_calls}
        self._update_allowed()

    def place_all(self, names: list[str], taken: int) -> int:
        """Places variables that arrive together. Those whose wish can be met go first, so none spoils it."""
        for name in names:
            if (place := self._wished(name, self._free(name, taken))) is not None:
                taken |= 1 << self._commit(name, place)
        for name in names:
            if name not in self.places:
                taken |= 1 << self.place(name, taken)
        return taken

    def place(self, name: str, taken: int) -> int:
        free = self._free(name, taken)
        place = self._wished(name, free) if name in self._with_wishes else None
        if place is None:
            # Keep clear of what other families will want back, and of registers that cost a save.
            unwanted = self._awaited
            for param in self._wishes.passed_beside.get(name, ()):
                if param in self.places:
                    unwanted |= 1 << self.places[param]
            free = free & ~unwanted or free
            if free & _REGISTERS:
                free = free & _VOLATILE or free & self._in_use or free
            place = (free & -free).bit_length() - 1
        return self._commit(name, place)

    def _free(self, name: str, taken: int) -> int:
        if is_slot(name):
            return ~(taken | _REGISTERS)
        free = self._allowed & ~taken
        if not free:
            raise ValueError(f"no register is free for {name}: more than {self._k} are live")
        family = self._wishes.family.get(name)
        if name in self._wishes.across_calls or (
            family and family[0] in self._survivors and family[0] not in self._family_place
        ):
            return free & _PRESERVED or free
        return free

    def _wished(self, name: str, free: int) -> int | None:
        if name in self._wishes.partners:
            for partner in self._wishes.partners[name]:
                if (place := self.places.get(partner)) is not None and free >> place & 1:
                    return place
            place = self._family_place.get(self._wishes.family[name][0])
            if place is not None and free >> place & 1:
                return place
        register = self._wishes.register.get(name)
        return _NUMBER[register] if register and free >> _NUMBER[register] & 1 else None

    def _commit(self, name: str, place: int) -> int:
        self.places[name] = place
        if (_REGISTERS ^ self._in_use) >> place & 1:
            self._in_use |= 1 << place
            self._update_allowed()
        if family := self._wishes.family.get(name):
            if family[0] not in self._family_place:
                self._family_place[family[0]] = place
                self._waiting[place] += len(family)
                self._awaited |= 1 << place
            wanted = self._family_place[family[0]]
            self._waiting[wanted] -= 1
            if not self._waiting[wanted]:
                self._awaited &= ~(1 << wanted)
        return place

    def _update_allowed(self) -> None:
        """Which k registers the program uses is settled as they are first needed."""
        if self._in_use.bit_count() == self._k:
            self._allowed = self._in_use
        elif (self._in_use & _VOLATILE).bit_count() >= self._volatile_quota:
            self._allowed = self._in_use | _PRESERVED
