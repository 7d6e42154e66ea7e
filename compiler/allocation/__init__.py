"""Register allocation (§13), with the phases that prepare it."""
