"""Simulated players. They see only the view, and act only through pointer samples."""
