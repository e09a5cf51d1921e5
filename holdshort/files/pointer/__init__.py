"""Pointer movements from other programs: a row for each point, or for each trial with a list in each cell."""
