"""One recording as rows."""
