#!/bin/bash
# usage: scripts/check-debian.sh [SUITE]
# Runs the README's two commands on a copy of the working tree, in a fresh chroot of Debian 13 (trixie) or of
# another SUITE. It needs a Debian host, whose mirror it uses, and runs itself with sudo unless you are root.
set -euo pipefail
cd "$(dirname "$0")/.."

suite=${1:-trixie}
if ((EUID != 0)); then exec sudo --preserve-env=CMAKE_BUILD_PARALLEL_LEVEL,TMPDIR scripts/check-debian.sh "$suite"; fi
scripts/install-packages.sh chroot

# The label tells the main archive from the one for security updates. apt knows it once it has the lists.
find_mirror() {
  # shellcheck disable=SC2016 # apt expands the field.
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}
[[ -n $(find_mirror) ]] || apt-get -qq update || echo "Could not refresh every package list; going on." >&2
mirror=$(find_mirror)
if [[ -z $mirror ]]; then
  echo "apt's configuration names no Debian mirror." >&2
  exit 1
fi
# debootstrap and the chroot do not read the host's apt settings, so a proxy reaches them in the environment.
eval "$(apt-config shell http_proxy Acquire::http::Proxy https_proxy Acquire::https::Proxy)"
export http_proxy https_proxy

root=$(mktemp --directory "${TMPDIR:-/var/tmp}/dynmesh-$suite.XXXXXX")
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

# Each step has a mount namespace of its own, so no mount outlives it, however it ends.
unshare --mount debootstrap --variant=minbase --include=ca-certificates "$suite" "$root" "$mirror"
mkdir "$root/dynmesh"
git -c safe.directory="$PWD" ls-files -z --cached --others --exclude-standard |
  tar --create --null --files-from=- --ignore-failed-read | tar --extract --directory="$root/dynmesh"

# shellcheck disable=SC2016 # The inner shell expands its arguments.
unshare --mount bash -ec 'mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"; exec chroot "$@"' - "$root" \
  env --ignore-environment --chdir=/dynmesh HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
  ${http_proxy:+http_proxy="$http_proxy"} ${https_proxy:+https_proxy="$https_proxy"} \
  ${CMAKE_BUILD_PARALLEL_LEVEL:+CMAKE_BUILD_PARALLEL_LEVEL="$CMAKE_BUILD_PARALLEL_LEVEL"} \
  bash -ec 'scripts/demo.sh; scripts/test.sh'
echo "The README's commands pass on Debian $(<"$root/etc/debian_version")."
