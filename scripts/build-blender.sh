#!/bin/bash
# Installs what is missing, and builds the Blender add-on as build/dynmesh-blender.zip.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build
command -v python3 >/dev/null || scripts/install-packages.sh python
scripts/build.sh dynmesh_c
DYNMESH_LIBRARY=build/libdynmesh-c.so python3 -B src/blender/pack.py build/dynmesh-blender.zip
echo "Wrote build/dynmesh-blender.zip. Install it in Blender under Edit > Preferences > Add-ons."
