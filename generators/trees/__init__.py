"""Ways to look at a program of any language, which building, steering and reducing share."""
