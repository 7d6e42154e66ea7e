"""The left-hand sides of rewrite rules that people write, rightly or wrongly.

`x`, `y` and `z` stand for variables, `c` and `d` for constants, `p` and `q` for powers of two, `s` and `t`
for small constants, `k` and `l` for distances, and `m` and `n` for masks. `<` and `>` each stand for any one
comparison.
"""

from semantics.expressions import Expr
from semantics.text.tokens import Tokens


def _parse(*lines: str) -> tuple[Expr, ...]:
    texts = [text for line in lines for text in line.split(";")]
    return tuple(Tokens(text, "<idiom>", frozenset(), 1).expression() for text in texts)


ARITHMETIC = _parse(
    "x + 0; 0 + x; x - 0; 0 - x; x * 1; 1 * x; x * 0; 0 * x; x * -1; -1 * x; x * 2; x * p; p * x; -1 - x",
    "x / 1; x / -1; x / 2; x / 2; x / p; x / p; x / -2; x / s; 0 / x; 1 / x; -1 / x; x / x; x / y",
    "x - x; x + x; x * x; x - y; -x; -(-x); -(x - y); -(x + y); -(x * y); -x * -y; x - -y; x + -y; -x + y",
    "-x - y; -(x + c); -(c - x); -(x * c); -(x / y); -(x / c); -x / y; -x / s; x / -y; -x / -y",
    "x * c / c; x * s / s; x * p / p; x * p / q; x / c * c; x / s * s; x / p * p; x * y / y; x / y * y",
    "x / y / z; x / c / d; x / s / t; x / p / q; x / (y * z); x * s / t; x / s * t; x * y / z; x * (y / z)",
    "x - x / y * y; x - x / p * p; x - x / s * s; (x + y) / 2; (x + c) / c; (x + s) / t; x / s + y / s",
    "(x + x) / 2; (x + y) / z; x * s / (y * s); c / (x * s); c + (d - x)",
    "x + c + d; x + c - d; x - c + d; x - c - d; c - x - d; c - (x + d); c - (x - d); c - (d - x)",
    "x * c * d; c * (x * d); (x + c) * d; (x - c) * d; (c - x) * d; x * c + d; x * c + x; x * c - x",
    "x * c + x * d; x * c - y * c; x * y + x * z; x * y - z * y; x + c + (y + d); x + c - (y + d)",
    "x - (y - z); x - (y + z); x - y - z; x + (y - z); x + y - y; x + y - x; x - y + y; x - y - x",
    "x - (x - y); x - (x + y); x - y + (y - x); (x + y) * (x - y); x * (y + z); x * y + z; z - x * y",
    "(x < y) * z; (x < y) - (x > y); (x < y) + (x > y); -(x < y); 1 - (x < y); ?x * y; (!x) * x; ?x * x",
)

# Simple in mathematics, but not in 32 bits.
OVERFLOWS = _parse(
    "x + 1 < x; x + 1 < x; x - 1 < x; x < x + 1; x < x - 1; x + c < x; x < x + c; x - c < x; x + y < x",
    "x - y < x; x - y < 0; x - y < 0; 0 < x - y; x + y < 0; x - c < 0; y < x + 1; x + 1 < y; x - 1 < y",
    "x + c < d; x + c < d; x - c < d; c - x < d; x + s < t; x + c < y + c; x + z < y + z; z - x < z - y",
    "-x < 0; -x < 0; -x < c; -x < -y; -x < x; x * y < 0; x + x < 0; x * s < 0; x * s < y * s; x * 2 < x",
    "-x / s; -(x / s); x * 2 / 2; x * s / s; (x + y) / 2; (x + s) / s; x / c",
)

TESTS = _parse(
    "x < x; x = x; x < y; x = y; x < 0; 0 < x; x = 0; x = 1; x < 1; x < -1; x != y; x != 0; x != c",
    "x - y = 0; x + y = 0; x + c = d; x < y + 1; x - 1 < y; x * x < 0; x * y = 0",
    "x * c < d; x * p = 0; x * p = q; x * p = y * p; x * c = d",
    "x / s < t; x / s = 0; x / p < 0; x / c < d; x / 2 < x; x / s = y / s; x / 2 * 2 = x",
    "!(x < y); !(x < y); !(x < c); !(c < x); !x; ?x; !!x; !!x; !?x; ?(!x); ??x; !-x; ?-x; !!!x",
    "!(x - y); ?(x - y); !(x + c); !(x * y); ?(x * p); !(x / s); ?(x < y); !!(x < y); ?x = 1; (!x) = 0",
    "(x < y) = 1; (x < y) = 0; (x < y) = s; (x < y) > s; (x < y) = (y > x); (x < y) > z; (!x) = y; ?x = x",
    "(x < y) * (x > y); (x < c) * (x > d); (x < y) * (y > z); (x < c) + (x > d); ?x * ?y; (!x) + (!y)",
)

BITS = _parse(
    "x & 0; x & -1; x | 0; x | -1; x ^ 0; x ^ -1; x & x; x | x; x ^ x; x & ~x; x | ~x; x ^ ~x; ~~x; ~x + 1",
    "~(x - 1); ~(-x); -(~x); ~x + c; c - ~x; ~(x + c); ~(c - x); ~x - ~y; x + ~y; x - ~y; x & -x; x & x - 1",
    "~(x & y); ~(x | y); ~(x ^ y); ~x & ~y; ~x | ~y; ~x ^ ~y; x & ~y; x | ~y; ~x ^ y; ~(x ^ m); ~(x & m)",
    "x & (x | y); x | x & y; x ^ y ^ y; x ^ y ^ x; x & y | x & z; (x | y) & (x | z); x & ~y | ~x & y",
    "(x | y) - (x & y); (x & y) + (x | y); (x ^ y) + 2 * (x & y); x - (x & y); (x | y) ^ y; x ^ x & y",
    "x & m & n; x | m | n; x ^ m ^ n; (x | m) & n; x & m | n; (x ^ m) & n; (x | m) ^ n; x & m ^ n",
    "x & m | x & n; x & m | y & n; (x & m) + (y & n); (x & m) + n; (x | m) + n; (x ^ m) + c; (x ^ m) - m",
    "m - (x & n); x * p & m; x * p | s; (x & m) / p; (x & m) % p; (x & m) * s; (x < y) & 1; (x < y) ^ 1",
    "x << k << l; x >> k >> l; x >>> k >>> l; x << k >> l; x << k >>> l; x >> k << l; x >>> k << l",
    "x << k >> k; x << k >>> k; x >> k << k; x >>> k << k; x >> k >>> l; x >>> k >> l; x >> 31; x >>> 31",
    "x << k | x >>> l; x << k | x >> l; x >>> k | x << l; x << k ^ x >>> l; (x << k) + (y >>> l)",
    "x >> k & m; x >>> k & m; x << k & m; x << k | m; (x & m) << k; (x & m) >> k; (x & m) >>> k",
    "x + c << k; x + c >> k; x * c << k; (x << k) * c; (x << k) + x; (x << k) - x; (x << k) / p; x * p >> k",
    "(x >> k) / s; (x >>> k) / p; x / p >> k; x / p << k; -x >> k; -(x >> k); ~x >> k; ~x >>> k; ~(x << k)",
    "(x << k) + (y << k); x >> k & y >> k; (x >> k) + (y >> k); x + y >> 1; x + y >>> 1; x + c & m",
    "(x ^ x >> 31) - (x >> 31); -(x >>> 31); (x | m) >> k",
    "1 << (y & 31); -1 << (y & 31); -1 >> (y & 31); -1 >>> (y & 31); (1 << (y & 31)) - 1; c >> (y & 31)",
    "x << (y & 31) >> (y & 31); x << (y & 31) | x >>> (-y & 31); x * (1 << (y & 31)); x / (1 << (y & 31))",
    "x % 1; x % -1; x % 2; x % 2; x % p; x % p; x % -p; x % s; x % c; x % x; x % y; 0 % x; 1 % x; c % x",
    "x % s % t; x % p % q; x % y % y; x * s % s; x * s % t; x * p % q; (x + s) % s; (x + c) % p; x * y % y",
    "-x % s; -(x % s); x % -y; x - x % s; x / s * s + x % s; x % s / s; (x % s + s) % s; (x >>> k) % s",
)

BIT_TESTS = _parse(
    "x & 1; x & p; x & m; x & y; x ^ y; x | y; x & m = 0; x & p = p; x & p = 0; x & m = n; x & m = m",
    "x & m < 0; x & m < c; x | m < 0; x | m < n; x | m = n; x ^ m = n; x ^ m < c; x ^ y = 0; x ^ y < 0",
    "x | y < 0; x & y < x; x | y < x; x & x - 1 = 0; ~x < c; ~x < ~y; ~x = x; ?(x & p); ?x & ?y; !x | y",
    "x >> k < c; x >> k < 0; x >>> k < c; x >>> k < 0; x >> k = 0; x >>> k = c; x >> k & 1; x >> 1 < x",
    "x << k < c; x << k < 0; x << k = 0; x << k = m; x << k < y << k; x >> k = y >> k; x & 1 << (y & 31)",
    "x % 2; x % 2 = 1; x % 2 = 0; x % p = 0; x % p = s; x % s = 0; x % s < 0; x % s < s; x % c < d",
    "(x < y) & (x > y); (x < y) | (x > y); (x < c) & (x > d); (x < c) | (x > d); (x < y) ^ (y > z)",
    "(x < y) & z; !(x & m); x % y < y",
)

# Stuck where `y` is 0. A pass may be tempted to compute them early, or not at all.
DIVISIONS = _parse("x / y; x / y; x / y; c / y; y / y; 0 / y; x / y * 0; x * y / y; x / y * y; x / y - x / y")

REMAINDERS = _parse("x % y; x % y; c % y; y % y; 0 % y; x % y * 0; x % y & 0; x * y % y; x / y + x % y")

# Stuck where `y` is no distance.
SHIFTS = _parse("x << y; x >> y; x >>> y; 1 << y; c >> y; 0 << y; -1 >> y; x << y >>> y; x << y & 0")

# Each is false where `y` is over 31, and where it is negative.
FAR_GUARDS = _parse("y <= 31; y <= 31; !(y >= 32); y >>> 5 = 0; y & -32 = 0; (y >= 0) & (y <= 31)")
SIGN_GUARDS = _parse("y >= 0; 0 <= y; y >>> 5 = 0; y & 31 = y; (y >= 0) * (y <= 31)")

# Each is false where `y` is 0.
GUARDS = _parse("y; ?y; y != 0; 0 != y; y >= 1; !(y <= 0); y * y")

# Each is false where `y` is the smallest value.
OVERFLOW_GUARDS = _parse("y != -2147483648; y >= -2147483647; y >= 0; y * 2")
