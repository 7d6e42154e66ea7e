// cotrace-case: 1
// inputs: a = -2147483648, b = 32767, c = -65536, x = -32769, y = -32770
// replies: 125, 32768, 5, 4, 60, 59, 32768
// semantics: imperative
let d = b <= (b >= b) in
let e = ??a in
let c = c + (!a) in
let i = 0 * c in
let j = c + -1 >= c + -1 in
let k = a * 0 in
let m = c + -2147483648 in
let n = c in
let p = a * -4 / -4 in
let q = extern log () in
let s = extern log () in
let t = 1 >= b in
let u = a >= a - q in
let v = p * (q / m) in
let w = -32768 + q in
let w = extern get (j, e, w, t * 31 - u - p + n + k - v - i + c + m - d) in
let z = extern get (x >= -32769, -32769 - y, y - -32769, x <= -32769, x = -32769, -32769 / y) in
let z = extern put (-32769 <= x, -32769 * y, -32769 + y, -32769 = x, y + -32769, -32769 < x) in
let v1 = extern log (-32769 > x, x > -32769, y * -32769, -32769 >= x, x < -32769, y / -32769) in
let m = m / z in
let v2 = -16 = -16 in
let v3 = z <= w in
let c = c + (-a < -b) in
let v4 = y / 8388608 > 0 in
let c = extern put (c, v1, m, v4, v2, w, v3, z) in
s
