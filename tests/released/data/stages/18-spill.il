// semantics: imperative
// input-locations: N -> n, fun -> fun_1, unused -> (unused)
fun loop1 (n_1, fun_2) =
  if n_1 > 0 then
    let N_1 = n_1 in
    let r = extern f (n_1, fun_2) in
    let fun_3 = fun_2 + r in
    let n_1 = N_1 in
    let n_2 = n_1 - 1 in
    loop1 (n_2, fun_3)
  else
    fun_2 / 2
in
loop1 (n, fun_1)
