"""Arguments for a Bril program, and the reduction of one."""
