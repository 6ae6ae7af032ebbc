#!/bin/bash
# usage: scripts/test.sh [CMAKE_FLAG...]
# Installs what is missing, builds everything and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build test
scripts/build.sh all -DDYNMESH_TESTS=ON "$@"
ctest --test-dir build --output-on-failure --parallel "$(nproc)"
