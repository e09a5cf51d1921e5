#!/bin/sh
# Installs Holdshort the first time, and opens its console. The starter for macOS runs this file too.
here=$(dirname -- "$0")

# A file manager may run this with no window in which to show the progress.
if [ $# = 0 ] && [ ! -t 1 ] && [ ! -p /dev/stdout ] && [ -n "$DISPLAY$WAYLAND_DISPLAY" ]; then
  for terminal in "gnome-terminal --" "konsole -e" "xfce4-terminal -x" "x-terminal-emulator -e" "xterm -e"; do
    command -v "${terminal% *}" >/dev/null && exec $terminal sh "$0"
  done
fi

fail() {
  if [ -t 0 ]; then printf '\nPress Enter to close this window. ' && read -r _; fi
  exit "$1"
}

# A Mac's own python3 is too old, and a double click may not have the others on its PATH.
PATH=$PATH:/opt/homebrew/bin:/Library/Frameworks/Python.framework/Versions/Current/bin
for python in "$here/.venv/bin/python" python3.13 python3.12 python3.11 python3 python; do
  if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' >/dev/null 2>&1; then
    "$python" "$here/start.py" "$@" || fail $?
    exit
  fi
done
echo "Holdshort needs Python 3.11 or later, and none was found."
echo "Get it from https://www.python.org/downloads/ or, on Linux, install the packages python3 and python3-venv."
echo "Then start this file again."
fail 1
