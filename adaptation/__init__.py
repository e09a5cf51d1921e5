"""Measuring the player and deciding on help."""
