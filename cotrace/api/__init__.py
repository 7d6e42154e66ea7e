"""The functions that `cotrace` offers. Import them from there."""
