// cotrace-case: 1
// inputs: n = 200, seed = 42
// Sums the high parts of a linear congruential generator.
fun next (i, state, sum) =
  if i < n then
    let state = state * 1103515245 + 12345 in
    next (i + 1, state, sum + state / 65536)
  else sum
in next (0, seed, 0)
