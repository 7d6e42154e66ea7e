"""A short campaign. `pytest -n auto tests/test_campaign.py --cotrace-seconds 600` makes it a long one."""

from cotrace.testing import campaign

test_pipeline = campaign(programs=1000)
