// cotrace-case: 1
// inputs: n = 2000000000
// The integer square root, by Newton's method.
fun improve (x) =
  let y = (x + n / x) / 2 in
  if y < x then improve (y) else x
in if n < 2 then n else improve (n / 2)
