"""Fuzz campaigns: shards check generated programs, and a controller gathers what they report."""
