"""The guided search: it keeps the programs that a pass reacts to, and mutates them."""
