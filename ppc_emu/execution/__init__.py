"""The emulator, and the harness around the code that it runs."""
