// cotrace-case: 1
// inputs: y = 3
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; an example from Sigurd Schneider's thesis, Fig. 2.6
// semantics: imperative
let x = 7 in
let a = 4 in
fun f () =
  x + y
in
let x = a + 5 in
f ()
