"""`live` and `tlive`, in both semantics."""

import pytest

from cotrace import analyses, parse, validators
from cotrace.analyses import Liveness
from cotrace.il import Semantics
from oracles.judgments.liveness import check_defined
from tests.judgments.rejections import at, live_ins, names, rejected

IMPERATIVE, FUNCTIONAL = Semantics.IMPERATIVE, Semantics.FUNCTIONAL
VALIDATORS = {"LIVE": validators.live, "TLIVE": validators.true_live}

FIGURE = parse("""
    let b = 3 in let a = 5 in let c = 2 * b in
    fun f (x, y) = let z = 2 * x in x + b in
    fun g () = d in
    f (c, 7)
""")
LINES = ["let b = 3 in", "let a = 5 in", "let c = 2 * b in", "fun f (x, y)"]
LINES += ["let z = 2 * x in", "x + b", "fun g ()", "f (c, 7)"]
# Figs. 9.1 and 9.3: what is live before each of those lines. Every variable is one letter.
COLUMNS = {
    ("LIVE", FUNCTIONAL): "d,bd,abd,bcd,bxy,bxz,cd,c",
    ("LIVE", IMPERATIVE): ",b,ab,bc,bxy,bxz,bc,bc",
    ("TLIVE", FUNCTIONAL): "d,bd,bd,bcd,bx,bx,cd,c",
    ("TLIVE", IMPERATIVE): ",b,b,bc,bx,bx,bc,bc",
}


def figure(judgment, semantics):
    sets = [frozenset(letters) for letters in COLUMNS[judgment, semantics].split(",")]
    points = {at(FIGURE, line): live for line, live in zip(LINES, sets, strict=True)}
    return Liveness({"f": sets[4], "g": names("d")}, points | {at(FIGURE, "d"): names("d")})


@pytest.mark.parametrize(("judgment", "semantics"), COLUMNS)
def test_the_analysis_gives_the_figures(judgment, semantics):
    found = analyses.liveness(FIGURE, semantics, truly=judgment == "TLIVE", everywhere=True)
    assert found == figure(judgment, semantics)


@pytest.mark.parametrize(("judgment", "semantics"), COLUMNS)
def test_the_figures_are_valid_and_have_nothing_to_spare(judgment, semantics):
    validator, annotation = VALIDATORS[judgment], figure(judgment, semantics)
    at_start = validator(FIGURE, annotation, semantics)
    assert set(at_start) == annotation.points[at(FIGURE, LINES[0])]
    for point, live in annotation.points.items():
        for name in live:
            points = annotation.points | {point: live - {name}}
            smaller = Liveness({"f": points[at(FIGURE, LINES[4])], "g": points[at(FIGURE, "d")]}, points)
            with pytest.raises(validators.Rejection) as caught:
                validator(FIGURE, smaller, semantics)
            assert caught.value.variables == (name,)


@pytest.mark.parametrize("judgment", VALIDATORS)
def test_il_f_reads_globals_at_the_definition_and_il_i_at_the_application(judgment):
    with rejected(f"{judgment}-FUN", "fun g () =", "d"):
        VALIDATORS[judgment](FIGURE, figure(judgment, IMPERATIVE), FUNCTIONAL)
    with rejected(f"{judgment}-APP", "f (c, 7)", "b"):
        VALIDATORS[judgment](FIGURE, figure(judgment, FUNCTIONAL), IMPERATIVE)


def test_the_semantics_may_be_given_as_text():
    assert set(validators.live(FIGURE, figure("LIVE", FUNCTIONAL), "functional")) == {"d"}


@pytest.mark.parametrize("semantics", Semantics)
@pytest.mark.parametrize(
    ("rule", "body", "place"),
    [
        ("LIVE-OP", "let x = a in 0", "let x = a in"),
        ("LIVE-OP", "let x = extern e (a) in 0", "let x = extern e (a) in"),
        ("LIVE-COND", "if a then 1 else 2", "if a then"),
        ("LIVE-APP", "g (a, 1)", "g (a, 1)"),
        ("LIVE-APP", "g (1, a)", "g (1, a)"),
        ("LIVE-EXP", "-a", "-a"),
        ("TLIVE-OP", "let x = a in x", "let x = a in"),
        ("TLIVE-CALL", "let x = extern e (a) in 0", "let x = extern e (a) in"),
        ("TLIVE-COND", "if a then 1 else 2", "if a then"),
        ("TLIVE-APP", "g (a, 1)", "g (a, 1)"),
        ("TLIVE-EXP", "-a", "-a"),
    ],
)
def test_what_is_read_must_be_live(rule, body, place, semantics):
    program = parse(f"fun g (p, q) = p in fun f () = {body} in f ()")
    validator, g = VALIDATORS[rule.split("-")[0]], "p q" if rule.startswith("LIVE") else "p"
    validator(program, live_ins(f="a", g=g), semantics)
    with rejected(rule, place, "a"):
        validator(program, live_ins(f="", g=g), semantics)


@pytest.mark.parametrize("body", ["let x = a in 0", "g (1, a)"])
def test_what_feeds_only_the_dead_is_not_truly_live(body):
    program = parse(f"fun g (p, q) = p in fun f () = {body} in f ()")
    assert not validators.true_live(program, live_ins(f="", g="p"))


@pytest.mark.parametrize("judgment", VALIDATORS)
def test_every_function_has_live_ins_and_fitting_applications(judgment):
    VALIDATORS[judgment](parse("fun f () = 1 in f ()"), live_ins(f=""))
    with rejected(f"{judgment}-FUN", "fun f () ="):
        VALIDATORS[judgment](parse("fun f () = 1 in f ()"), live_ins())
    with rejected(f"{judgment}-APP", "f (2)"):
        VALIDATORS[judgment](parse("fun f () = 1 in f (2)"), live_ins(f=""))


@pytest.mark.parametrize(("params", "blamed"), [("x, y", "y"), ("x, x", "x")])
def test_only_live_wants_parameters_live_and_distinct(params, blamed):
    program = parse(f"fun f ({params}) = x in f (1, 2)")
    validators.true_live(program, live_ins(f="x"))
    with rejected("LIVE-FUN", f"fun f ({params}) =", blamed):
        validators.live(program, live_ins(f="x"))


def test_only_live_wants_a_written_variable_live():
    program = parse("let x = 1 in 0")
    nothing = Liveness({}, {at(program, "0"): names("")})
    validators.true_live(program, nothing)
    validators.live(program, Liveness({}, {at(program, "0"): names("x")}))
    with rejected("LIVE-OP", "let x = 1 in", "x"):
        validators.live(program, nothing)


def test_what_is_live_at_the_start_is_an_input():
    program = parse("fun f () = a in f ()")
    check_defined(program, validators.live(program, live_ins(f="a")))
    with rejected("LIVE-INPUTS", "f ()", "b"):
        check_defined(program, validators.live(program, live_ins(f="a b")))
