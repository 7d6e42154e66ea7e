// cotrace-case: 1
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.4
// semantics: imperative
fun f (x, y) =
  if 9 > 3 then
    1
  else
    g (x + 1, y)
and g (x, y) =
  f (x + 1, y / 10)
in
f (3, 2)
