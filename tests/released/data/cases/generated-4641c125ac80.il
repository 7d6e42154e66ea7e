// cotrace-case: 1
// inputs: a = 2147483647, b = 256, c = 255, d = 100
// replies: 2147483646, -4, 65, -1073741824
// semantics: imperative
let e = -23 * c in
let i = 0 - b in
let j = c * -23 in
let c = c + (8191 = c) in
let k = -2 >= a + a in
let e = e * 31 - (32 < a) in
let m = a + 9 <= i + 9 in
let n = -b < b in
let p = a / 32 in
let j = extern log (m, n, k, !(p / p), e, i, c, p, j) in
let q = j >= 16382 in
let s = j - j / 2 * 2 in
let t = -a <= 0 in
let u = 2147483646 < j in
let v = a + -65536 < 2147418112 in
let w = c >= 256 in
let b = b - (d = -7) in
let x = c > 255 in
let b = extern put (v, q, b, s, w, t, x, u) in
let w = extern put (j) in
let e = ?b * w in
let b = d + 32768 in
fun f (y) =
  let z = w - p + -1 in
  let v1 = w * (y * w) in
  let v2 = -(32767 + a) in
  let v3 = a * v1 <= 0 in
  let v4 = a * v1 > 0 in
  let z = extern log (z, y, b, v2, e, v1, v4, v3) in
  let v5 = -a = 0 in
  let v6 = ?(v3 * 8192) in
  v5 + v6
in
if b = d then
  f (b - d)
else
  f (-(b - d))
