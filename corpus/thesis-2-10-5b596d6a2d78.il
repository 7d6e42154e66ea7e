// cotrace-case: 1
// inputs: w = 100
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.10
// semantics: imperative
fun f (x, y, z) =
  if x > 0 then
    f (x - 1, y, z + z)
  else
    if x = 0 then
      let v = z + y in
      v + w
    else
      f (y - x, -y, z)
in
f (-4, 2, 1)
