"""Functions for what Bril has no instruction for. On 32-bit values each means what IL's operator does."""

from functools import cache

from semantics.bril.syntax import Function
from semantics.bril.text import parse_bril

FUNCTION_FOR = {
    "%": "mod",
    "&": "bit_and",
    "|": "bit_or",
    "^": "bit_xor",
    "<<": "shl",
    ">>": "sar",
    ">>>": "shr",
}

_TEXT = """
@as_int(b: bool): int {
  br b .yes .no;
.yes:
  one: int = const 1;
  ret one;
.no:
  zero: int = const 0;
  ret zero;
}
@mod(a: int, b: int): int {
  q: int = div a b;
  q: int = mul q b;
  r: int = sub a q;
  ret r;
}
@floor_div(a: int, b: int): int {
  q: int = div a b;
  back: int = mul q b;
  over: bool = gt back a;
  br over .down .done;
.down:
  one: int = const 1;
  q: int = sub q one;
.done:
  ret q;
}
@power(n: int): int {
  one: int = const 1;
  most: int = const 31;
  p: int = id one;
.again:
  more: bool = ge n one;
  fits: bool = le n most;
  go: bool = and more fits;
  br go .double .done;
.double:
  p: int = add p p;
  n: int = sub n one;
  jmp .again;
.done:
  ret p;
}
@shl(a: int, n: int): int {
  p: int = call @power n;
  a: int = mul a p;
  ret a;
}
@sar(a: int, n: int): int {
  p: int = call @power n;
  a: int = call @floor_div a p;
  ret a;
}
@shr(a: int, n: int): int {
  zero: int = const 0;
  positive: bool = ge a zero;
  still: bool = eq n zero;
  same: bool = or positive still;
  br same .shift .unsigned;
.unsigned:
  word: int = const 4294967296;
  a: int = add a word;
.shift:
  a: int = call @sar a n;
  ret a;
}
@bit_and(a: int, b: int): int {
  two: int = const 2;
  ha: int = call @floor_div a two;
  hb: int = call @floor_div b two;
  a_ends: bool = eq ha a;
  b_ends: bool = eq hb b;
  br a_ends .mask .next;
.next:
  br b_ends .mask .split;
.mask:
  zero: int = const 0;
  r: int = mul a b;
  r: int = sub zero r;
  ret r;
.split:
  r: int = call @bit_and ha hb;
  r: int = add r r;
  ha: int = mul ha two;
  hb: int = mul hb two;
  a: int = sub a ha;
  b: int = sub b hb;
  low: int = mul a b;
  r: int = add r low;
  ret r;
}
@bit_or(a: int, b: int): int {
  both: int = call @bit_and a b;
  r: int = add a b;
  r: int = sub r both;
  ret r;
}
@bit_xor(a: int, b: int): int {
  both: int = call @bit_and a b;
  r: int = add a b;
  r: int = sub r both;
  r: int = sub r both;
  ret r;
}
"""


@cache
def library() -> dict[str, Function]:
    return {function.name: function for function in parse_bril(_TEXT + "@main {}").functions}
