// cotrace-case: 1
// inputs: a = 2
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.7
// semantics: imperative
fun f (x, y) =
  if x + y > 10 then
    let b = y in
    1
  else
    f (x, y + 2)
in
let x = a in
f (x, 0)
