"""Programs that are larger than PowerPC's 16-bit fields."""

FAR_BRANCH = "while (n) {" + "x := x * 305419896 + n;\n" * 4500 + "n := n - 1; } return x;"


def big_frame():
    """8,300 values are live at once, beside inputs that arrive on the stack."""
    lets = [f"let v{i} = x{i % 10} + {i} in" for i in range(8300)]
    sums = [f"let s = s * 3 + v{i} in" for i in range(8300)]
    return "\n".join(
        [*lets, "let s = extern put (x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, v8299) in", *sums, "s"]
    )
