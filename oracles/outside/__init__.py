"""Tools from outside: C compilers under test, and GNU `as` and QEMU as witnesses for our own harness."""
