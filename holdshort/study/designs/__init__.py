"""Designs: what a study put before its subjects, how that changed, and what was decided about it."""
