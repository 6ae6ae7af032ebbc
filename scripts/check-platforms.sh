#!/bin/bash
# usage: scripts/check-platforms.sh [PLATFORM...]
# Decodes the golden files with other compilers and processors. Each build tries every instruction set
# that it can run, and several thread counts. The platforms are gcc-O0, gcc-O3, clang-O0, clang-O3 and,
# on Debian, aarch64.
set -euo pipefail
cd "$(dirname "$0")/.."

platforms=("$@")
if (($# == 0)); then platforms=(gcc-O0 gcc-O3 clang-O0 clang-O3 aarch64); fi
folder=$PWD/build/platforms
sysroot=$folder/sysroot
scripts/install-packages.sh build test platforms

# Unpacks the libraries for aarch64 with a package list of its own, so the system's stays as it is.
fetch_sysroot() {
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
    -o Dir::State::lists="$folder/apt/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$folder/apt")
  mkdir -p "$folder/apt/lists/partial"
  "${apt[@]}" update
  (
    cd "$folder/apt"
    "${apt[@]}" download libhwy-dev 'libhwy1*' libxxhash-dev libxxhash0 libzstd-dev libzstd1
    for package in *.deb; do dpkg-deb --extract "$package" "$sysroot.partial"; done
  )
  mv "$sysroot.partial" "$sysroot"
}

for platform in "${platforms[@]}"; do
  runner=()
  case $platform in
    gcc-O[03]) flags=(-DCMAKE_CXX_COMPILER=g++ -DCMAKE_CXX_FLAGS_RELEASE="${platform#gcc}") ;;
    clang-O[03]) flags=(-DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS_RELEASE="${platform#clang}") ;;
    aarch64)
      [[ -d $sysroot ]] || fetch_sysroot
      flags=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_PREFIX_PATH="$sysroot/usr"
        -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++)
      runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH="$sysroot/usr/lib/aarch64-linux-gnu")
      ;;
    *)
      echo "There is no platform '$platform'." >&2
      exit 2
      ;;
  esac
  printf '\n== %s\n' "$platform"
  cmake -S . -B "$folder/$platform" -DDYNMESH_CODEC_ONLY=ON "${flags[@]}" >/dev/null
  cmake --build "$folder/$platform" --parallel "$(nproc)" --target format_test >/dev/null
  "${runner[@]}" "$folder/$platform/tests/format_test" '[golden]'
done
