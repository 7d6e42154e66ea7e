"""How often each mutation is made."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count

from generators.drawing.choices import weighted
from generators.search.mutations import control, loops, statements, values
from generators.search.mutations.mutant import Material, Mutant, NoSite
from generators.search.mutations.wishes import Wishes
from generators.search.sketch import Line

WEIGHTS: dict[Callable[[Mutant], None], int] = {
    values.change_number: 12,
    values.change_many_numbers: 6,
    values.move_numbers: 3,
    values.to_an_edge: 4,
    values.change_variable: 7,
    values.change_operand: 8,
    values.change_operator: 8,
    values.swap_operands: 3,
    values.add_operator: 7,
    values.drop_operator: 2,
    values.change_expression: 3,
    values.repeat_expression: 4,
    values.use_shape: 2,
    values.name_expression: 3,
    values.inline_variable: 1,
    values.add_offset: 4,
    statements.observe: 6,
    statements.return_variable: 3,
    statements.observe_unread: 3,
    statements.assign: 3,
    statements.define: 3,
    statements.drop_binding: 2,
    statements.move_binding: 2,
    statements.repeat_binding: 2,
    statements.splice: 3,
    control.add_branch: 8,
    control.repeat_test: 5,
    control.add_join: 3,
    control.choose_arm: 2,
    control.swap_arms: 3,
    control.change_condition: 2,
    control.change_end: 4,
    control.change_target: 1,
    control.change_arguments: 4,
    control.add_parameter: 6,
    control.drop_parameter: 1,
    control.outline: 5,
    control.add_edge: 4,
    control.inline_jump: 1,
    control.regroup: 1,
    control.add_entry: 2,
    loops.add_loop: 4,
    loops.add_endless_loop: 2,
}
_TABLE = weighted(WEIGHTS)


_NUMBERS = weighted(
    {values.change_number: 3, values.change_many_numbers: 2, values.move_numbers: 1, values.to_an_edge: 7}
)


class Style:
    """How a run of mutations goes: each has its own mix, and its own boldness."""

    def __init__(self, material: Material, *, only_numbers: bool = False) -> None:
        dice, self._material = material.dice, material
        self._table = _NUMBERS if only_numbers else _TABLE
        self._stacks: Sequence[int] = (1,) if only_numbers else (1, 1, 1, 1, 2, 2, 3)
        self._wishing = 0.05 if only_numbers else dice.pick((0.1, 0.2, 0.5))
        self._boldness = dice.pick((0.6, 1) if only_numbers else (0, 0, 0.1, 0.4, 0.9))

    def mutate(self, lines: list[Line], wishes: Wishes | None) -> None:
        dice = self._material.dice
        for _ in range(dice.pick(self._stacks)):
            mutant = Mutant(lines, self._material, self._boldness)
            table = self._table if mutant.numbers else _TABLE
            wished = wishes and dice.chance(self._wishing)
            for attempt in count():
                with suppress(NoSite):
                    (wishes.grant_one if wishes and wished and attempt < 4 else dice.pick(table))(mutant)
                    break
        if dice.chance(0.3):
            statements.observe_unread(Mutant(lines, self._material, self._boldness))
