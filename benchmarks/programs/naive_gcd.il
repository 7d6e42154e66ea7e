// cotrace-case: 1
// inputs: x = 9973, y = 41
// Euclid's algorithm by subtraction, as a naive front end emits it.
fun entry () = let a = x in let b = y in header ()
and header () = let p = a in let q = b in let same = p = q in if same then exit () else compare ()
and compare () = let p = a in let q = b in let greater = p > q in if greater then left () else right ()
and left () = let p = a in let q = b in let r = p - q in let a = r in merge ()
and right () = let p = b in let q = a in let r = p - q in let b = r in merge ()
and merge () = latch ()
and latch () = header ()
and exit () = let r = a in r
in entry ()
