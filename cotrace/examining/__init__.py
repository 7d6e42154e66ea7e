"""Checking one program safely, and making a small finding of a failure."""
