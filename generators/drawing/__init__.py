"""Where decisions come from: Hypothesis, the bytes that it draws, and the numbers worth drawing."""
