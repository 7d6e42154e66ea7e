"""The simulation game of §6, played symbolically on all inputs and replies at once. Start at `game`."""
