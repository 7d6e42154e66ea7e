"""Swarm testing: each program draws its own size and its own mix of features.

A program that leaves some features out has room for much more of the others.
"""

from generators.building.features import Feature
from generators.drawing.choices import Choices, weighted
from semantics.abi import MAX_REGISTER_BOUND

_SIZES = weighted({4: 3, 10: 3, 20: 6, 32: 7, 44: 6, 58: 4, 80: 2, 140: 1})
_LEAN = 15
_USUAL_SHARE = 0.6
_SHARES = {
    Feature.BRANCH: 0.9,
    Feature.LOOP: 0.75,
    Feature.NESTED_LOOP: 0.8,
    Feature.IRREDUCIBLE_LOOP: 0.8,
    Feature.LONG_LOOP: 0.08,
    Feature.DEEP_EXPRESSION: 0.06,
    Feature.LONG_BLOCK: 0.016,
    Feature.SWEEP: 0.8,
    Feature.IDIOM: 0.9,
    Feature.CALL: 0.93,
    Feature.SHADOWED_VARIABLE: 0.75,
    Feature.AWKWARD_NAMES: 0.25,
    Feature.WIDE_CALL: 0.2,
    Feature.MANY_INPUTS: 0.1,
    Feature.PRESSURE: 0.05,
    Feature.STUCK: 0.06,
    Feature.RUNS_OFF_THE_END: 0.04,
    Feature.ENDLESS_LOOP: 0.08,
    Feature.ANY_COUNTER: 0.75,
    Feature.TESTED_ENTRY: 0.8,
    Feature.RUNAWAY_LOOP: 0.04,
    Feature.HINTS: 0.1,
    Feature.BEYOND_LVC: 0.85,
}
_LEAST_BYTES = [(feature, round(256 * (1 - _SHARES.get(feature, _USUAL_SHARE)))) for feature in Feature]


class Swarm:
    def __init__(self, choices: Choices) -> None:
        self.size = choices.pick(_SIZES) + choices.between(0, 4)
        """The statements to aim at; passing on and observing values adds some."""
        self.allowed = {feature for feature, least in _LEAST_BYTES if choices.byte() >= least}
        self.control = choices.pick((0.12, 0.25, 0.4, 0.6))
        """How often a branch or a loop comes next."""
        self.focus = choices.byte() if choices.chance(0.35) else None
        """Picks a construct that the program is mostly made of."""
        self.splitting = choices.pick((0.0, 0.15, 0.4, 0.9))
        """How often an operand gets a `let` of its own."""
        self.overwriting = choices.pick((0.15, 0.3, 0.7))
        self.parameters = choices.pick((2, 3, 3, 4, 4, 6, 10))
        self.first_inputs = choices.between(3, 4)
        self.most_inputs = choices.between(5, 8)
        self.backlog = choices.pick((2, 3, 3, 4, 5, 7, 12))
        """How many values may wait to be observed."""
        if self.focus is not None:
            self.control = 0.8
        if self.size < _LEAN:
            # So few values are live that they just fill, or just overflow, a small number of registers.
            self.first_inputs, self.backlog = 2, choices.between(1, 3)
            self.allowed -= {Feature.SWEEP, Feature.WIDE_CALL}
        if Feature.LONG_BLOCK in self.allowed:
            self.size, self.control = choices.pick((70, 140, 270)), 0
        if Feature.MANY_INPUTS in self.allowed:
            self.first_inputs = choices.between(9, 13)
            self.most_inputs = self.first_inputs + 3
        if Feature.PRESSURE in self.allowed:
            self.backlog = MAX_REGISTER_BOUND + choices.between(2, 10)
            self.size = max(self.size, self.backlog + 16)
            self.parameters = choices.pick((3, 8, self.backlog))
