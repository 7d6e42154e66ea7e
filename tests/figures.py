"""Example programs of the thesis, by their figures."""

FIG_2_1 = "let x = 7 in fun f () = x in let x = 5 in f ()"
FIG_2_4 = """fun f (x, y) = if (9 > 3) then 1 else g (x + 1, y)
             and fun g (x, y) = f (x + 1, y / 10) in f (3, 2)"""
FIG_2_5 = "fun f (x, y) = if (x > 9) then 1 else f (x + 1, y) in let a = 5 + b in f (3, a)"
FIG_2_6 = "let x = 7 in let a = 4 in fun f () = x + y in let x = a + 5 in f ()"
FIG_2_7 = "fun f (x, y) = if (x + y > 10) then let b = y in 1 else f (x, y + 2) in let x = a in f (x, 0)"
FIG_2_8 = """let a = 7 in
             fun f (x, y) = if (x + y > 10) then y + 1 else if (y < 4) then f (y, x) else f (x + 1 + 2, y)
             in f (3 + a + z, 5)"""
FIG_2_10 = """fun f (x, y, z) =
                if x > 0 then f (x - 1, y, z + z)
                else if x = 0 then let v = z + y in v + w
                else f (y - x, -y, z)
              in f (-4, 2, 1)"""
FIG_12_4 = "fun g () = fun f () = if x then let x = x - 1 in f () else g () in if x then f () else 5 in g ()"
