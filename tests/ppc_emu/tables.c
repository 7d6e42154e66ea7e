/* Makes a compiler use what emitted C does not: data of every kind, a jump table and calls through pointers. */
int put(int);

static const short squares[] = {0, 1, 4, 9, 16, 25, 36, -49};
const char *words[] = {"a;b#c\n", "/* \" \377"};
int counter = 5;
int zeroed[40];
static int calls;

static int twice(int x) { return 2 * x + calls++; }
static int negate(int x) { return -x; }
int (*operations[])(int) = {twice, negate};

int il_main(int a, int b) {
  int c = put(a), d = put(b), e = put(c + d);
  switch (a) {
    case 0: c += put(10); break;
    case 1: c -= put(squares[b & 7]); break;
    case 2: c *= put(words[b & 1][5]); break;
    case 3: c ^= put(counter++); break;
    case 4: c += operations[b & 1](d); break;
    case 5: zeroed[b & 31] += 7; break;
    case 6: c = put(c) / 7; break;
  }
  return put(c + counter + zeroed[3] + calls) + a * b + d * e;
}
