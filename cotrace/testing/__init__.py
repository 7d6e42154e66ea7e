"""Campaigns and corpus replay as ordinary pytest tests: `test_my_pass = campaign(Pass(my_pass))`."""

from cotrace.collisions import require_none

require_none()

from cotrace.testing.factories import campaign, corpus_replay

__all__ = ["campaign", "corpus_replay"]
