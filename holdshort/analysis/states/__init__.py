"""Classifying labelled stretches of signals: reading them, cutting windows, and validating on unseen people."""
