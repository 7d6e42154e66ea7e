"""From IL/I without arguments to Linear (§16) and on to PowerPC."""
