// semantics: functional
// input-locations: N -> r3, fun -> r14, unused -> (unused)
fun loop1 (r3, r14) =
  if r3 > 0 then
    let S0 = r3 in
    let r3 = extern f (r3, r14) in
    let r14 = r14 + r3 in
    let r3 = S0 in
    let r3 = r3 - 1 in
    loop1 (r3, r14)
  else
    r14 / 2
in
loop1 (r3, r14)
