"""Makes a failing program and its stimulus small. `reducer` is the way in."""
