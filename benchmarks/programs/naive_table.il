// cotrace-case: 1
// inputs: n = 15
// The sum of an n by n table of i * 100000 + j * k, as a naive front end emits it.
fun b0 () = let sum = 0 in let k = 7 in let i = 0 in b1 ()
and b1 () = let a = i in let b = n in let c = a < b in let d = !c in if d then b8 () else b2 ()
and b2 () = let zero = 0 in let j = zero in b3 ()
and b3 () = let a = j in let b = n in let c = a < b in let d = !c in if d then b6 () else b4 ()
and b4 () =
  let a = i in let b = 100000 in let c = a * b in let a = j in let b = k in let d = a * b in
  let e = c + d in let a = sum in let sum = a + e in b5 ()
and b5 () = let one = 1 in let a = j in let j = a + one in b3 ()
and b6 () = b7 ()
and b7 () = let one = 1 in let a = i in let i = a + one in b1 ()
and b8 () = let a = sum in a
in b0 ()
