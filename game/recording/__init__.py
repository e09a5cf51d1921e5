"""Recordings: a folder with a manifest, the model, an append-only log and any sensor samples."""
