"""The symbolic check of While and of the back end: every use reads the value that it read before."""
