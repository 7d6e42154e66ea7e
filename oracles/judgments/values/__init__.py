"""What the value optimizations keep: the judgments of §14, and their extension of §19.1."""
