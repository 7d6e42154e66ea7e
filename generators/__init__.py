"""Programs and stimuli to test with, and the reducer that makes a failing pair small."""
