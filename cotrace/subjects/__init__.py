"""Whatever is under test. `subject.py` is the interface, and `table.py` lists the modules behind it."""
