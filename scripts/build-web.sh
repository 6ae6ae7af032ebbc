#!/bin/bash
# usage: scripts/build-web.sh [CMAKE_FLAG...]
# Installs what is missing, and builds the npm package build-web/dynmesh-VERSION.tgz and build-web/viewer.html.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh web
if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  npm ci --ignore-scripts --no-audit --no-fund
fi

# Debian keeps Emscripten's own modules where only Debian's Node.js looks.
export NODE_PATH=/usr/share/nodejs
emcmake cmake -S . -B build-web/wasm -DDYNMESH_DECODER_ONLY=ON "$@" >/dev/null
cmake --build build-web/wasm --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target dynmesh_wasm

rm -rf build-web/types build-web/dynmesh-*.tgz
node_modules/.bin/tsc --project src/web
node src/web/build.js "$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' build-web/wasm/CMakeCache.txt)"
cp build-web/package/viewer.html build-web/
echo "Built build-web/viewer.html and build-web/$(cd build-web && npm pack --silent ./package)"
