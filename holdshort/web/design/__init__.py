"""The console's editor of study files."""
