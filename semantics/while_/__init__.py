"""While (§7), with external calls and `return`."""
