"""The report: one self-contained page of figures, tables and methods."""
