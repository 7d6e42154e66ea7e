// cotrace-case: 1
// inputs: z = -20
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.8
// semantics: imperative
let a = 7 in
fun f (x, y) =
  if x + y > 10 then
    y + 1
  else
    if y < 4 then
      f (y, x)
    else
      f (x + 1 + 2, y)
in
f (3 + a + z, 5)
