"""Replaceable parts: how a file names one, where its code is found, and who is blamed when it fails."""
