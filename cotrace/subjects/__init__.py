"""What a user puts under test: a pass of their own, or a C compiler."""
