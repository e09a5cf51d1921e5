#!/bin/sh
# Opens the Holdshort console for this folder. If Holdshort has moved, delete this file and run `holdshort init` here.
exec /elsewhere/.venv/bin/python -P -m holdshort console "$(dirname -- "$0")" "$@"
