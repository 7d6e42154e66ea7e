// semantics: functional
// input-locations: N -> N, fun -> fun_1, unused -> unused
fun loop1 (N, fun_1) =
  if N > 0 then
    let r = extern f (N, fun_1) in
    let fun_1 = fun_1 + r in
    let N = N - 1 in
    loop1 (N, fun_1)
  else
    fun_1 / 2
in
loop1 (N, fun_1)
