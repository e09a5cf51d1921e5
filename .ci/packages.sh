# Shared by the scripts in this folder.

# Runs a command that downloads, up to three times.
persistently() {
  "$@" || { sleep 10 && "$@"; } || { sleep 30 && "$@"; }
}

# Installs those of the named Debian packages that are missing. The first argument may be an option of apt-get.
need_packages() {
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  [[ $1 != -* ]] || { apt+=("$1") && shift; }
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  persistently "${apt[@]}" update
  persistently "${apt[@]}" install -y "${missing[@]}" >/dev/null
}
