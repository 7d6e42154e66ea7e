"""Linear (§16): labelled instructions over machine registers and stack slots."""
