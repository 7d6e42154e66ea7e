"""A Bril program is reduced to what its failure needs, through well-formed programs only."""

from generators.bril.reduction import reduce_bril
from generators.bril.tidying import hazards, is_proper
from semantics.bril.interpreter import run_bril
from semantics.bril.syntax import Label
from semantics.bril.text import parse_bril
from semantics.traces import Budget, Stimulus

PROGRAM = """# ARGS: 90 true
@main(n: int, loud: bool) {
  one: int = const 1;
  sum: int = const 0;
.loop:
  part: int = call @third n;
  sum: int = add sum part;
  br loud .show .next;
.show:
  print n sum;
.next:
  n: int = sub n one;
  more: bool = gt n one;
  br more .loop .done;
.done:
}
@third(x: int): int {
  three: int = const -3;
  q: int = div x three;
  ret q;
}
"""


def divides_and_prints_a_negative_number(program):
    events = run_bril(program, Stimulus(program.arguments), Budget(10_000)).events
    return "div" in repr(program) and any(arg < 0 for event in events for arg in event.args)


def test_only_what_the_failure_needs_is_left():
    asked = []

    def still_fails(candidate):
        asked.append(candidate)
        return divides_and_prints_a_negative_number(candidate)

    reduced = reduce_bril(parse_bril(PROGRAM), still_fails)
    assert divides_and_prints_a_negative_number(parse_bril(repr(reduced)))
    assert len(reduced.functions) == 1 and reduced.size <= 3
    assert all(is_proper(each) and not any(map(hazards, each.functions)) for each in asked)


def test_the_questions_are_limited():
    asked = []
    assert reduce_bril(parse_bril(PROGRAM), asked.append, questions=5).size == 12
    assert len(asked) == 5


def test_hazards():
    text = "@main { } @f(c: bool): int { br c .a .b; .a: x: int = const 1; .b: print x c; }"
    assert hazards(parse_bril(text).functions[1]) == {"x", None}
    assert not is_proper(parse_bril("@main { ret; print x; }"))


def test_two_blocks_whose_counts_must_meet_shrink_together():
    def mentions_before_the_boolean(block):
        kinds = [each.type for each in block]
        return (
            sum(len(each.args) + bool(each.dest) for each in block[: kinds.index("bool")])
            if "bool" in kinds
            else None
        )

    def counts_meet(program):
        code = program.main.code
        labels = [at for at, line in enumerate(code) if isinstance(line, Label)]
        if not labels:
            return False
        first, second = map(mentions_before_the_boolean, (code[: labels[0]], code[labels[0] + 1 :]))
        return first is not None and first == second

    def filler(letter, count):
        return "".join(f"{letter}{index}: int = const 0;" for index in range(count))

    program = parse_bril(
        f"# ARGS: 1 2\n@main(x: int, y: int) {{ {filler('a', 19)} p: bool = const true;"
        f".next: call @put x y; {filler('b', 17)} q: bool = const true; }}"
        "@put(x: int, y: int) { print x y; }"
    )
    assert counts_meet(program)
    assert reduce_bril(program, counts_meet, questions=160).size == 2
