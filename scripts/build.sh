#!/bin/bash
# usage: scripts/build.sh TARGET [CMAKE_FLAG...]
# Builds into build/ on every core that memory allows.
set -euo pipefail
cd "$(dirname "$0")/.."

# The largest source files need about 1 GB each to compile.
jobs=$(awk -v cores="$(nproc)" '/^MemAvailable/ {
  fit = int($2 / 1000000); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo)
cmake -S . -B build "${@:2}"
cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" --target "$1"
