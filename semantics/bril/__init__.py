"""Core Bril with its SSA extensions: 64-bit integers, booleans and real calls."""
