#!/bin/bash
# Installs what is missing, builds dynmesh, then compresses, restores and evaluates the sample.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build
scripts/build.sh dynmesh_cli

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

mkdir -p build/demo
show build/dynmesh encode data/flag -f -o build/demo/flag.dmc
show build/dynmesh decode build/demo/flag.dmc -f -o build/demo/frames
show build/dynmesh eval data/flag build/demo/frames -f --html build/demo/report.html
printf '\nOpen %s in a browser to compare the two.\n' "$PWD/build/demo/report.html"
