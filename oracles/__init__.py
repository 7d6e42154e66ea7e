"""The judges: trace relations, the judgments of the thesis as validators, and outside witnesses."""
