from pathlib import Path

from cotrace.testing import corpus_replay

test_case = corpus_replay(Path(__file__).parents[1] / "corpus")
