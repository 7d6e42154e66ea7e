"""The languages: syntax, parsers, printers and interpreters, and the vocabulary that all packages share."""
