"""`reach` and `noUC`."""

import pytest

from cotrace import analyses, parse, validators
from tests.judgments.rejections import ending_in, rejected

PROGRAM = parse("fun f () = 10 and g () = 20 in if a then f () else if 1 < 0 then g () else 30")
NEVER = {ending_in(PROGRAM, "g ()"), ending_in(PROGRAM, "20")}
LEAST = frozenset(PROGRAM.flow.blocks) - NEVER


def test_the_analysis_is_sound_and_complete():
    assert analyses.reachability(PROGRAM) == LEAST
    validators.reach(PROGRAM, LEAST)


@pytest.mark.parametrize(
    ("rule", "unmarked", "place"),
    [
        ("REACH-ENTRY", "if a then", None),
        ("REACH-COND", "f ()", "if a then"),
        ("REACH-COND", "30", "if 1 < 0 then"),
        ("REACH-APP", "10", "f ()"),
    ],
)
def test_a_missing_mark_is_unsound(rule, unmarked, place):
    marked = LEAST - {ending_in(PROGRAM, unmarked)}
    validators.reach(PROGRAM, marked, sound=False)
    with rejected(rule, place):
        validators.reach(PROGRAM, marked)


def test_a_needless_mark_is_incomplete():
    function, branch = ending_in(PROGRAM, "20"), ending_in(PROGRAM, "g ()")
    validators.reach(PROGRAM, LEAST | NEVER, complete=False)
    with rejected("REACH-FUN", "and g () ="):
        validators.reach(PROGRAM, LEAST | {function})
    with rejected("REACH-COND", "if 1 < 0 then"):
        validators.reach(PROGRAM, LEAST | {branch}, sound=False)


def test_a_stuck_condition_rules_no_branch_out():
    program = parse("if 1 / 0 then 1 else 2")
    validators.reach(program, frozenset(program.flow.blocks))
    with rejected("REACH-COND", "if 1 / 0 then"):
        validators.reach(program, frozenset([program.body]))


@pytest.mark.parametrize("rest", ["0", "if 0 then g () else 1"])
def test_functions_that_only_call_each_other_are_unreachable(rest):
    group = "fun f () = g () and g () = f () in "
    validators.no_unreachable_code(parse(group + "if a then g () else 1"))
    with rejected("NUC-FUN", "fun f () ="):
        validators.no_unreachable_code(parse(group + rest))
