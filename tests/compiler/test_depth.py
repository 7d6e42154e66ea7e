"""Long and deep programs go through every phase and validator without running out of stack."""

import pytest

import cotrace

DEPTH = 10_000


@pytest.mark.parametrize(
    ("language", "text"),
    [
        pytest.param("il", "if x then " * DEPTH + "y" + " else 1" * DEPTH, id="conditionals"),
        pytest.param("il", "(x + " * DEPTH + "y" + ")" * DEPTH, id="expression"),
        pytest.param("il", "fun f (y) = " * DEPTH + "x + y" + " in f (y + 1)" * DEPTH, id="functions"),
        pytest.param("while", "if (x) {" * DEPTH + "y := y + 1;" + "}" * DEPTH + "return y;", id="while-ifs"),
        pytest.param("while", "while (x) {" * DEPTH + "x := x - 1;" + "}" * DEPTH + "return y;", id="loops"),
        pytest.param("while", "if (y) { y := y - 1; }" * (DEPTH + 500) + "return x + y;", id="flat-while"),
    ],
)
def test_deep_program_passes(language, text):
    assert cotrace.check(cotrace.parse(text, language), inputs={"x": 1, "y": 2}).verdict == "pass"
