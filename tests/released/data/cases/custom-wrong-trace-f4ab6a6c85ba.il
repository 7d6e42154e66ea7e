// cotrace-case: 1
// inputs: x = 2147483647, y = -1
// replies: 0
// options: k = 2, fuel = 3000, spiller = belady
// needs: pass after sccp
// found: custom wrong-trace: expected result 0, got result 1
// semantics: imperative
x - y >= 0
