"""The optimizations of §19.1: what each must find, what it must leave, and random tangles of blocks."""

from random import Random

import pytest

import cotrace
from compiler.analyses.dominance import immediate_dominators
from compiler.analyses.order import postorder
from compiler.pipeline import BY_NAME, PHASES, phases_for
from oracles.checking import Checker
from semantics.languages import Language
from semantics.stages import Options
from semantics.traces import Stimulus
from tests.compiler.test_phases import after, assert_alike

UP_TO_HOIST = PHASES[1 : PHASES.index(BY_NAME["hoist"]) + 1]


def tangle(seed):
    """Blocks that jump anywhere, over so few variables and operations that many of them repeat."""
    random = Random(seed)
    pick, count = random.choice, random.randint(2, 6)
    operations = [f"{pick('abtxx')} {pick('+*-/<>%')} {pick('abyy1')}" for _ in range(random.randint(1, 3))]
    values = [*operations * 4, "a", "b", "0", "extern e (t)"]

    def block(depth, here):
        lets = "".join(f"let {pick('abttu')} = {pick(values)} in " for _ in range(random.randint(0, 3)))
        if depth and random.random() < 0.7:
            return f"{lets}if {pick('abtuxy')} then {block(depth - 1, here)} else {block(depth - 1, here)}"
        target = random.randrange(count) if random.random() < 0.2 else here + random.randint(1, 2)
        return lets + (f"f{target} ()" if target < count else pick([*operations, "t + u"]))

    functions = " and ".join(f"f{index} () = {block(1, index)}" for index in range(count))
    return cotrace.parse(f"let a = {pick('0x')} in let b = a in fun {functions} in {block(2, -1)}")


def test_dominators_are_those_of_the_definition():
    for seed in range(300):
        flow = tangle(seed).flow
        reached = set(postorder([flow.entry], flow.successors))
        above = {block: set() for block in reached}
        for block in reached:
            for cut_off in reached - set(postorder([flow.entry], flow.successors | {block: ()})):
                above[cut_off].add(block)
        nearest = {
            block: max(others, key=lambda each: len(above[each])) for block, others in above.items() if others
        }
        assert immediate_dominators(flow) == nearest


def test_tangles_pass_every_check_and_are_optimized():
    changed = dict.fromkeys(["renest", "value-numbering", "hoist"], 0)
    for seed in range(150):
        program = tangle(seed)
        stimuli = [Stimulus(dict.fromkeys(program.inputs, value), (0, 2, 1)) for value in (0, 3)]
        checked = Checker(Options(), stimuli, 300).check(program, UP_TO_HOIST)
        assert checked.failure is None, cotrace.show(program)
        stages = cotrace.stages(program)
        changed["renest"] += stages["renest"].program is not stages["inline"].program
        for name in ("value-numbering", "hoist"):
            changed[name] += bool(stages[name].equations)
    assert min(changed.values()) >= 15, changed


def test_numbering_and_hoisting_need_no_earlier_optimization():
    """After a user's pass those do not run again, so functions may be flat, unreachable or applied once."""
    skipped = {"copy-prop", "sccp", "inline", "renest"}
    for seed in range(100):
        program = tangle(seed)
        phases = [phase for phase in UP_TO_HOIST if phase.name not in skipped]
        for source in program, cotrace.parse(cotrace.show(program), semantics="functional"):
            stimuli = [Stimulus(dict.fromkeys(source.inputs, 3), (0, 2, 1))]
            own = phases if source is program else [phases_for(Language.IL_F)[0], *phases[4:]]
            assert Checker(Options(), stimuli, 100).check(source, own).failure is None, cotrace.show(source)


@pytest.mark.parametrize(
    ("text", "phases", "expected"),
    [
        (
            "fun j () = x and f () = let a = x * x in if a then j () else j () and dead () = j () in f ()",
            "renest",
            "fun f () = let a = x * x in fun j () = x in if a then j () else j () in f ()",
        ),
        (
            "fun j (p) = p + 1 in let a = x * x in if y then j (a) else j (a)",
            "renest value-numbering",
            "let a = x * x in fun j () = a + 1 in if y then j () else j ()",
        ),
        (
            """let a = x + y in let b = y + x in let c = x < y in let d = y > x in
               let r = extern f (b, d) in x + y""",
            "value-numbering",
            "let a = x + y in let c = x < y in let r = extern f (a, c) in a",
        ),
        (
            "fun f (i, j, m) = if i < m then f (i + 1, 1 + j, m) else j in f (0, 0, n)",
            "eae value-numbering dve",
            "fun f (i) = if i < n then let a = i + 1 in f (a) else i in let z = 0 in f (z)",
        ),
        (
            """fun j (p) = let b = p * y in b + 1 in if c then let a = y * x in
               let r = extern f (a) in j (x) else j (z)""",
            "hoist dve",
            """fun j (b) = b + 1 in if c then let a = y * x in let r = extern f (a) in
               j (a) else let d = z * y in j (d)""",
        ),
        (
            """fun j () = let b = x / y in let e = b + z in e * e in
               if c then let a = x / y in let d = a + z in let r = extern f (d) in j () else j ()""",
            "hoist dve",
            """fun j (e) = e * e in if c then let a = x / y in let d = a + z in let r = extern f (d) in j (d)
               else let b = x / y in let g = b + z in j (g)""",
        ),
        (
            """fun j (p) = if p then x / y else x / y in if c then let a = x / y in
               j (a) else let b = x / y in j (b)""",
            "hoist",
            "fun j (p) = if p then p else p in if c then let a = x / y in j (a) else let b = x / y in j (b)",
        ),
        (
            "fun f (i) = let q = x / y in if i < q then let a = i + 1 in f (a) else i in f (x)",
            "hoist dve",
            "fun f (i, q) = if i < q then let a = i + 1 in f (a, q) else i in let p = x / y in f (x, p)",
        ),
        (
            """fun f (i) = fun g (j) = let a = x * y in let b = j + a in if b then g (b) else f (j) in g (i)
               in f (x)""",
            "hoist",
            """let a = x * y in fun f (i) = fun g (j) = let b = j + a in if b then g (b) else f (j) in g (i)
               in f (x)""",
        ),
    ],
)
def test_phase_finds(text, phases, expected):
    assert_alike(after(text, *phases.split()), expected)
    assert cotrace.check(cotrace.parse(text, semantics="functional"), fuel=1000).verdict != "fail"


JOINED = "fun j () = {} in if c then let a = x / y in let r = extern f (a) in j () else j ()"


@pytest.mark.parametrize(
    ("text", "phase"),
    [
        ("let a = x + 1 in fun f (i) = if i then f (a) else i in f (x)", "renest"),
        ("fun j (p) = p + 1 in let a = x * x in if y then j (a) else j (a)", "value-numbering"),
        (
            "fun f (i, j) = let a = i + 1 in let b = j + 2 in if a then f (a, b) else b in f (x, x)",
            "value-numbering",
        ),
        ("let a = x - y in let b = y - x in a / b", "value-numbering"),
        (JOINED.format("if y then x / y else 0"), "hoist"),
        (JOINED.format("let s = extern g () in x / y"), "hoist"),
        ("fun f (i) = if i then let q = x / y in f (q) else i in f (x)", "hoist"),
    ],
)
def test_phase_returns_the_same_program(text, phase):
    program = cotrace.parse(text, semantics="functional")
    assert after(program, phase) is program


def test_a_long_chain_of_parameters_is_given_up_soundly():
    params = [f"p{index}" for index in range(20)]
    text = f"""fun f ({", ".join(params)}) = if p0 then p0 else f ({", ".join(params[1:])}, y)
               in f ({", ".join(["x"] * 20)})"""
    assert cotrace.check(cotrace.parse(text), inputs={"x": 0, "y": 7}).verdict == "pass"
