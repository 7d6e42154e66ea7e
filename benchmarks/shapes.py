"""Large programs of one shape each, with about as many statements as asked for."""


def straight(size):
    lines = [f"let v{i} = v{i - 1} * 3 + v{i - 2} - {i} in" for i in range(2, size - 1)]
    return ".il", "\n".join(["let v0 = x in let v1 = y in", *lines, f"v{size - 2}"])


def conditionals(size):
    lines = [f"if (x > {i}) {{ y := y * 3 + x; }} else {{ x := x + y / 7 + {i}; }}" for i in range(size // 3)]
    return ".while", "\n".join([*lines, "return x + y;"])


def loops(size):
    lines = [f"i := 0; while (i < 2) {{ x := x * 3 + y + {i}; i := i + 1; }}" for i in range(size // 4)]
    return ".while", "\n".join([*lines, "return x;"])


def group(size):
    count = size // 4
    functions = [
        f"f{i} (n, a) = let b = a * 3 + {i} in if n > 0 then f{(i + 1) % count} (n - 1, b) else "
        + (f"f{i // 2} (n, b + y)" if i else "b")
        for i in range(count)
    ]
    return ".il", "fun " + "\nand ".join(functions) + f"\nin f0 ({count}, x)"


def nest(size):
    """Every counter is live in every loop inside its own, so the live sets alone are quadratic."""
    levels = range(size // 3)
    heads = [f"i{i} := 0; while (i{i} < n) {{" for i in levels]
    tails = [f"i{i} := i{i} + 1; }}" for i in reversed(levels)]
    return ".while", "\n".join([*heads, "x := x + 1;", *tails, "return x;"])


SHAPES = {shape.__name__: shape for shape in (straight, conditionals, loops, group, nest)}
