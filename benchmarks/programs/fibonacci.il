// cotrace-case: 1
// inputs: n = 300
fun step (i, a, b) = if i = 0 then a else step (i - 1, b, a + b)
in step (n, 0, 1)
