// semantics: functional
// input-locations: N -> N, fun -> fun_1, unused -> unused
fun loop1 (N_1, fun_2) =
  if N_1 > 0 then
    let r = extern f (N_1, fun_2) in
    let fun_3 = fun_2 + r in
    let N_2 = N_1 - 1 in
    loop1 (N_2, fun_3)
  else
    fun_2 / 2
in
loop1 (N, fun_1)
