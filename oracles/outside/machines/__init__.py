"""Where the object of a C compiler runs: in the PowerPC harness, or linked with a driver."""
