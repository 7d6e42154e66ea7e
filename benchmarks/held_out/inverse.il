// cotrace-case: 1
// inputs: modulus = 211
// The sum of all inverses modulo a prime, by the extended Euclidean algorithm.
fun each (a, sum) =
  if a >= modulus then sum else
  fun euclid (r, nextR, t, nextT) =
    if nextR = 0 then each (a + 1, sum + t + (t < 0) * modulus) else
    let q = r / nextR in
    euclid (nextR, r - q * nextR, nextT, t - q * nextT)
  in euclid (modulus, a, 0, 1)
in each (1, 0)
