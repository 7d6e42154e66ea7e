// cotrace-case: 1
// inputs: b = 1
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.5
// semantics: imperative
fun f (x, y) =
  if x > 9 then
    1
  else
    f (x + 1, y)
in
let a = 5 + b in
f (3, a)
