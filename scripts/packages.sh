# Sourced by the scripts that need Debian packages.

# Installs those of the packages that are missing. A user who cannot is told what to run, and it returns 77.
need_packages() {
  local package missing=()
  for package in "$@"; do
    dpkg-query --status "$package" 2>/dev/null | grep -x 'Status: .* installed' >/dev/null || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ] || ! command -v apt-get >/dev/null; then
    echo "Packages are missing. On Debian or Ubuntu: sudo apt-get install ${missing[*]}" >&2
    return 77
  fi

  echo "Installing ${missing[*]}" >&2
  apt-get update -qq >&2
  DEBIAN_FRONTEND=noninteractive apt-get install --yes -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=120 "${missing[@]}" >/dev/null
}

# The tests start FRR's bfdd themselves, in a namespace. So where this installs FRR, it leaves its service off.
need_frr() {
  [ ! -x /usr/lib/frr/bfdd ] || return 0
  SYSTEMD_OFFLINE=1 need_packages frr || return
  [ ! -d /run/systemd/system ] || systemctl disable --now frr >&2
  [ ! -s /run/frr/watchfrr.pid ] || /usr/lib/frr/frrinit.sh stop >&2
}
