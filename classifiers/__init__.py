"""Learning from feature tables. Knows nothing of airplanes."""
