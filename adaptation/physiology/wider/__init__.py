"""The wider feature sets, which are taken afterwards and never live."""
