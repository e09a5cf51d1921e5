"""Recordings as tables, and as files that other tools read."""
