// cotrace-case: 1
// inputs: a = 1134903170, b = 701408733
// Euclid's algorithm, on neighbouring Fibonacci numbers.
fun gcd (a, b) =
  if b = 0 then a else gcd (b, a - a / b * b)
in gcd (a, b)
