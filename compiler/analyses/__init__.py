"""The three data-flow frameworks of §15, and the analyses that the phases use."""
