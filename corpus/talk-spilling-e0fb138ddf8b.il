// cotrace-case: 1
// inputs: x = 3, y = 4
// replies: 0
// options: k = 2, spiller = belady
// found: nothing; the first example of Julian Rosemann's talk on spilling
// semantics: imperative
let z = x + y in
if z >= y then
  x + z
else
  z
