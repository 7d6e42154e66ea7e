// cotrace-case: 1
// inputs: x = 2147483647
// replies: 0
// options: k = 2, fuel = 3000, spiller = split
// needs: pass after sccp
// found: custom wrong-trace: expected result 0, got result 1
// semantics: functional
x - -1 > 0
