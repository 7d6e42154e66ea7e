// cotrace-case: 1
// inputs: x = 3
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 12.4
// semantics: imperative
fun g () =
  fun f () =
    if x then
      let x = x - 1 in
      f ()
    else
      g ()
  in
  if x then
    f ()
  else
    5
in
g ()
