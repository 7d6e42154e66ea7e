"""Loads PowerPC assembly and ELF objects, and runs them on Unicorn under the System V ABI."""
