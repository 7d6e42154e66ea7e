"""What a function and a command share, as passes over IL."""
