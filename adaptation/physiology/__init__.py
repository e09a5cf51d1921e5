"""Pulse, skin conductance and the wider physiological feature sets."""
