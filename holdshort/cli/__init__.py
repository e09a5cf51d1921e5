"""The command line. Modules here import their work lazily, so that `--help` is quick."""
