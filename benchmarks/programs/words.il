// cotrace-case: 1
// inputs: n = 120
// replies: 104, 105, 32, 32, 52, 50, 32, 120, 10
// Counts words and numbers in n characters: a state machine of mutually recursive functions.
fun blank (left, words, numbers) =
  if left = 0 then words * 1000 + numbers else
  let c = extern getchar () in
  if c <= 32 then blank (left - 1, words, numbers)
  else if c <= 57 then number (left - 1, words, numbers + 1)
  else word (left - 1, words + 1, numbers)
and word (left, words, numbers) =
  if left = 0 then blank (0, words, numbers) else
  let c = extern getchar () in
  if c <= 32 then blank (left - 1, words, numbers) else word (left - 1, words, numbers)
and number (left, words, numbers) =
  if left = 0 then blank (0, words, numbers) else
  let c = extern getchar () in
  if c <= 32 then blank (left - 1, words, numbers)
  else if c <= 57 then number (left - 1, words, numbers)
  else word (left - 1, words + 1, numbers - 1)
in blank (n, 0, 0)
