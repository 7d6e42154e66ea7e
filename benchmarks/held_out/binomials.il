// cotrace-case: 1
// inputs: rows = 24
// A checksum of Pascal's triangle, row by row.
fun row (n, check) =
  if n > rows then check else
  fun entry (k, value, check) =
    if k > n then row (n + 1, check)
    else entry (k + 1, value * (n - k) / (k + 1), check * 31 + value)
  in entry (0, 1, check)
in row (0, 0)
