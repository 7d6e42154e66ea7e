"""Loops that an input bounds, each with a correct rewrite."""

from semantics.languages import parse_program


def program(text):
    return parse_program(text, ".while" if text.rstrip().endswith((";", "}")) else ".il")


def counted(body, before="", after="return s;", test="i < n", start="i := 0; s := 0;"):
    return f"{start} {before} while ({test}) {{ {body} }} {after}"


ADD, NEXT = "s := s + i * k;", "i := i + 1;"
ROUND = f"{ADD} {NEXT}"
PUT = f"r := extern put (s, i); s := s * r + i; {NEXT}"
LATER = "r := extern put (s); j := 0; while (j < m) { s := s * 3 + j; j := j + 1; } return s;"
SUM = counted(ROUND)


def nested(inner, before="", between="", after=""):
    loop = f"j := 0; {between} while (j < m) {{ {inner} j := j + 1; }}"
    return counted(f"{loop} {after} {NEXT}", before)


def rotated(body, rest="s"):
    return f"""i := 0; s := 0; fun done () = {rest} in
               fun go () = {body} if i < n then go () else done () in if i < n then go () else done ()"""


def unrolled(body, times, after="return s;"):
    rest = f"while (i < n) {{ {body} }} {after}"
    return counted(body * times, test=f"(i < n) * (n - i >= {times})", after=rest)


EQUAL = {
    "itself": (SUM, SUM),
    "commuted product": (SUM, counted(f"s := k * i + s; {NEXT}")),
    "hoisted invariant": (
        counted(f"s := s + i * (a * b + 1); {NEXT}"),
        counted(ROUND, "k := b * a + 1;"),
    ),
    "hoisted division": (
        counted(f"s := s + i * (a / b); {NEXT}"),
        counted(ROUND, "k := 0; if (n > 0) { k := a / b; }"),
    ),
    "second counter": (SUM, counted(f"s := s + (j - 5) * k; j := j + 1; {NEXT}", "j := 5;")),
    "counter that counts down": (SUM, counted(f"{ROUND} n := n - 1;", test="n > 0")),
    "constant stride": (
        counted(f"r := extern put (b + i * 12); {NEXT}"),
        counted(f"r := extern put (p); p := p + 12; {NEXT}", "p := b;"),
    ),
    "variable stride": (SUM, counted(f"s := s + t; t := t + k; {NEXT}", "t := 0;")),
    "squares by differences": (
        counted(f"s := s ^ i * i; {NEXT}"),
        counted(f"s := s ^ q; q := q + d; d := d + 2; {NEXT}", "q := 0; d := 1;"),
    ),
    "counter that moves in a branch": (
        counted(f"r := extern get (c * 4); if (r) {{ c := c + 1; }} {NEXT}", "c := 0;"),
        counted(f"r := extern get (p); if (r) {{ p := p + 4; }} {NEXT}", "p := 0;"),
    ),
    "replaced test": (
        counted(ROUND, "if (n < 0) { n := 0; }"),
        counted(ROUND, "if (n < 0) { n := 0; }", test="i != n"),
    ),
    "range of the counter": (
        counted(f"if (i >= 0) {{ s := s + i / 4; }} else {{ s := 7; }} {NEXT}"),
        counted(f"s := s + (i >> 2); {NEXT}"),
    ),
    "even counter": (
        counted("s := s + (i & 1) + i; i := i + 2;"),
        counted("s := s + i; i := i + 2;"),
    ),
    "condition on the way": (
        counted(f"if (k > 3) {{ {ADD} }} {NEXT}", "if (k < 9) { return 0; }"),
        counted(ROUND, "if (k < 9) { return 0; }"),
    ),
    "while against IL/F": (
        SUM,
        "// semantics: functional\nfun f (a, b) = if b >= n then a else f (a + k * b, b + 1) in f (0, 0)",
    ),
    "test carried round": (
        SUM,
        "fun f (s, i, c) = if c then f (s + i * k, i + 1, i + 1 < n) else s in f (0, 0, 0 < n)",
    ),
    "rotated": (SUM, rotated(ROUND)),
    "rotated with calls": (
        counted(PUT, after=LATER),
        rotated(
            PUT, "r := extern put (s); fun l (s, j) = if j < m then l (s * 3 + j, j + 1) else s in l (s, 0)"
        ),
    ),
    "peeled": (SUM, counted(ROUND, f"if (i < n) {{ {ROUND} }}")),
    "peeled with calls": (counted(PUT, after=LATER), counted(PUT, f"if (i < n) {{ {PUT} }}", LATER)),
    "unrolled with its tests": (SUM, counted(f"{ROUND} if (i < n) {{ {ROUND} }}")),
    "unrolled twice": (SUM, unrolled(ROUND, 2)),
    "unrolled four times": (SUM, unrolled(ROUND, 4)),
    "unrolled with calls": (counted(PUT, after=LATER), unrolled(PUT, 2, LATER)),
    "unswitched": (
        counted(f"if (c) {{ {ADD} }} else {{ s := s - 1; }} {NEXT}"),
        f"if (c) {{ {SUM} }} else {{ {counted(f's := s - 1; {NEXT}')} }}",
    ),
    "nested, hoisted": (nested("s := s ^ i * m + j;"), nested("s := s ^ t + j;", between="t := m * i;")),
    "nested, reduced": (
        nested("r := extern put (i * m + j);"),
        nested("r := extern put (t + j);", "t := 0;", after="t := t + m;"),
    ),
    "endless with calls": (
        "while (1) { x := extern get (); y := extern put (x * 2); }",
        "fun f (x) = y := extern put (x + x); x := extern get (); f (x) in x := extern get (); f (x)",
    ),
    "spins on some inputs": (
        "while (n != 0) { n := n - 2; } return 1;",
        "while (n) { n := n + -2; } return 1;",
    ),
    "euclid": (
        "while (b != 0) { t := a % b; a := b; b := t; } return a;",
        "fun gcd (a, b) = if b = 0 then a else gcd (b, a % b) in gcd (a, b)",
    ),
    "dead loop": (
        counted(ROUND, "r := extern put (n);", "s := r; " + LATER),
        "s := extern put (n); " + LATER,
    ),
    "dead nested loops": (nested("s := s + 1;").replace("return s", "return m"), "m"),
    "closed form": (counted(NEXT, after="return i;"), "if n > 0 then n else 0"),
    "product by addition": (counted(f"s := s + k; {NEXT}"), "if n > 0 then n * k else 0"),
}
