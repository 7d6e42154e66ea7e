// cotrace-case: 1
// inputs: x = 0
// replies: 0
// options: k = 2, spiller = belady
// found: a false alarm to avoid: f is reachable, but its parameter never has a value
// semantics: functional
fun g (b) =
  b
in
fun f (p) =
  if p then
    g (1)
  else
    g (2)
in
if x then
  f (1 / 0)
else
  g (3)
