"""What the search learns from inside a Python pass: its constants, its patterns and its branches."""
