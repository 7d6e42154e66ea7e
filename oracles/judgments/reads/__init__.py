"""The symbolic check of the back end: every use reads the value that it read before."""
