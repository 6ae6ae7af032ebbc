#!/bin/bash
# usage: scripts/report-picture.sh [DYNMESH]
# Takes the README's picture of the report, docs/images/report.png, from the sample in data/.
# It needs Chromium: scripts/install-packages.sh browser
set -euo pipefail

root=$(realpath "$(dirname "$0")/..")
dynmesh=$(realpath "${1:-$root/build/dynmesh}")
most_bytes=300000
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The page shows its inputs' names, so they are kept short.
cd "$scratch"
ln -s "$root/data/flag" flag
"$dynmesh" encode flag/ -o flag.dmc
"$dynmesh" eval flag/ flag.dmc --html report.html

flags=(--headless --disable-gpu --enable-unsafe-swiftshader --disable-quic --no-first-run --disable-sync
  --disable-background-networking --disable-component-update --hide-scrollbars --log-level=3)
# Chromium will not start as root with its sandbox.
if ((EUID == 0)); then flags+=(--no-sandbox); fi
chromium "${flags[@]}" --user-data-dir=profile --window-size=1280,920 \
  --screenshot=report.png "file://$scratch/report.html"

if (($(stat --format=%s report.png) > most_bytes)); then
  echo "The picture is larger than $most_bytes bytes." >&2
  exit 1
fi
install -D --mode=644 report.png "$root/docs/images/report.png"
