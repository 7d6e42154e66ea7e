"""From bytes to tokens and expressions: what the parsers of all languages share."""
