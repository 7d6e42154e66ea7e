// cotrace-case: 1
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.2
// semantics: imperative
let x = 7 in
fun f () =
  x
in
let x = 5 in
f ()
