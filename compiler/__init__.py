"""The LVC compiler, one module to a phase. `pipeline` lists them in order."""
