"""The engine, recordings, replay and simulated players."""
