#!/bin/sh
# Installs Holdshort the first time, and opens its console.
exec /bin/sh "$(dirname -- "$0")/Start on Linux.sh" "$@"
