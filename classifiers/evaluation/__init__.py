"""Judging a model on a table of strokes."""
