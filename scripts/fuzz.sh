#!/bin/bash
# usage: scripts/fuzz.sh [SECONDS [NAME...]]
# Fuzzes each parser in tests/fuzz, or those named, for SECONDS each (default 600). An input that fails
# is left in build-fuzz/findings; once the fault is fixed, add it to tests/fuzz/inputs/NAME.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-600}
names=("${@:2}")
if ((${#names[@]} == 0)); then
  for source in tests/fuzz/*_fuzzer.cpp; do names+=("$(basename "$source" _fuzzer.cpp)"); done
fi

scripts/install-packages.sh build fuzz
cmake --preset fuzz
cmake --build build-fuzz --parallel "$(nproc)" --target "${names[@]/%/_fuzzer}"

failed=()
for name in "${names[@]}"; do
  mkdir -p "build-fuzz/corpus/$name" build-fuzz/findings
  if [[ $name == dmc ]]; then
    find tests/golden -name "*.dmc" \( -size -4k -o -name "alembic*" \) \
      -exec cp --backup=numbered {} build-fuzz/corpus/dmc \;
  fi
  "build-fuzz/tests/fuzz/${name}_fuzzer" "build-fuzz/corpus/$name" "tests/fuzz/inputs/$name" \
    -max_total_time="$seconds" -timeout=20 -print_final_stats=1 \
    -artifact_prefix="build-fuzz/findings/$name-" || failed+=("$name")
done
if ((${#failed[@]} > 0)); then
  echo "Faults in: ${failed[*]}. The inputs are in build-fuzz/findings." >&2
  exit 1
fi
