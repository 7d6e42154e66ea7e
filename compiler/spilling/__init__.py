"""The spillers (§13.3.4). Each gives an annotation, which the phase `spill` turns into code."""
