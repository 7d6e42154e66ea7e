// cotrace-case: 1
// inputs: n = 200
// for (i = 0; i < n; i++) if (i / 3 * 3 == i) sum += i * i; else sum -= 1;
// as a naive front end emits it: a block for each statement, a temporary for each value.
fun start () = let t0 = 0 in let sum = t0 in init ()
and init () = let t1 = 0 in let i = t1 in test ()
and test () = let t2 = i in let t3 = n in let t4 = t2 < t3 in if t4 then body () else done ()
and body () =
  let t5 = i in let t6 = 3 in let t7 = t5 / t6 in let t8 = 3 in let t9 = t7 * t8 in
  let t10 = i in let t11 = t9 = t10 in if t11 then yes () else no ()
and yes () = let t12 = i in let t13 = t12 * t12 in let t14 = sum in let t15 = t14 + t13 in let sum = t15 in join ()
and no () = let t16 = 1 in let t17 = sum in let t18 = t17 - t16 in let sum = t18 in join ()
and join () = advance ()
and advance () = let t19 = 1 in let t20 = i in let t21 = t20 + t19 in let i = t21 in test ()
and done () = let t22 = sum in t22
in start ()
