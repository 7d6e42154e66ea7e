// cotrace-case: 1
// inputs: r11 = 2147483647, sp = 5
// replies: -6, 65537, 1073741823, 65535
// semantics: functional
let r3 = extern ffs () in
let t = 5 = sp in
let Y = r3 - 5 in
let put = sp < 5 in
let main = r3 + 5 in
let a_1 = extern put (t, Y, sp > 5, put, main, sp = 5) in
let x_1_1 = 5 > sp in
let x_1 = 5 - r3 in
let y = 5 < sp in
let r0 = 5 + r3 in
let X_1 = 5 >= sp in
let v_1 = extern ffs (x_1_1, x_1, y, r0, r3 * 5, X_1) in
let v = sp >= 5 in
let tMp = 5 / r3 in
let _ = sp <= 5 in
let return = 5 <= sp in
let while = r3 / 5 in
let goto = 5 * r3 in
let Tmp = extern put (v, tMp, _, return, while, goto) in
let s0 = -1 / r11 in
let R3 = -r11 in
let x_2 = R3 - sp in
let $10 = r11 * 128 in
let aB = $10 - v_1 in
v_1 + s0 + x_2 + aB
