#!/bin/bash
# usage: scripts/install-packages.sh GROUP...
# Installs whichever of each group's Debian or Ubuntu packages are missing, with sudo if needed.
set -euo pipefail

# Debian's npm cannot be installed beside a Node.js from elsewhere, which brings its own.
npm=$(command -v npm >/dev/null || echo npm)
declare -A groups=(
  [build]="g++ make cmake libcli11-dev libeigen3-dev libhwy-dev
           libspdlog-dev libtinygltf-dev libxxhash-dev libzstd-dev nlohmann-json3-dev"
  [test]="catch2 python3 python3-numpy python3-pip python3-selenium parallel zsh man-db dpkg-dev pkgconf file time"
  [python]="python3 python3-numpy python3-pip python3-venv"
  [browser]="chromium chromium-driver"
  [lint]="git clang-format clang-tidy flake8 mypy shellcheck python3-matplotlib"
  [quick-lint]="clang-tidy-22"
  [blender]="blender python3-numpy $npm"
  [web]="make cmake emscripten binaryen libhwy-dev libxxhash-dev libzstd-dev $npm"
  [fuzz]="clang libclang-rt-dev"
  [platforms]="clang g++-aarch64-linux-gnu qemu-user"
  [chroot]="debootstrap debian-archive-keyring git"
  [benchmark]="python3-numpy python3-matplotlib draco libdraco-dev libmeshoptimizer-dev time xz-utils zstd"
)

wanted=()
for group in "$@"; do
  if [[ ! -v groups[$group] ]]; then
    echo "There is no group '$group'. The groups are: ${!groups[*]}." >&2
    exit 2
  fi
  read -rd '' -a packages <<<"${groups[$group]}" || true
  wanted+=("${packages[@]}")
done

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian or Ubuntu. Going on as if the equivalents of these were installed: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
if ((${#missing[@]} == 0)); then exit 0; fi

echo "Installing ${missing[*]}" >&2
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
if ((EUID != 0)); then apt=(sudo "${apt[@]}"); fi
# One unreachable third-party source should not stop the installation.
"${apt[@]}" update || echo "Could not refresh every package list; going on." >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
