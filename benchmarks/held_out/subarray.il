// cotrace-case: 1
// inputs: n = 150
// replies: -2, 1, -3, 4, -1, 2, 1, -5, 4, -7, 3
// Kadane's largest sum of a run of numbers, as a flat group of blocks.
fun start () = let best = 0 in let here = 0 in let i = 0 in test ()
and test () = if i < n then read () else done ()
and read () = let x = extern next () in let here = here + x in if here < 0 then reset () else compare ()
and reset () = let here = 0 in compare ()
and compare () = if here > best then record () else advance ()
and record () = let best = here in advance ()
and advance () = let i = i + 1 in test ()
and done () = best
in start ()
