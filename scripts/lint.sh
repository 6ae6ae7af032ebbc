#!/bin/bash
# Checks the format and static analysis of all C++, Python and shell.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build test lint benchmark
scripts/install-packages.sh quick-lint || echo "Going on with the system's default clang-tidy." >&2
sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

sources '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck
sources '*.py' | xargs -0 /usr/bin/python3 -m flake8
sources '*.py' ':!tests' | xargs -0 /usr/bin/python3 -m mypy
cmake -S . -B build/lint -DCMAKE_UNITY_BUILD=OFF >/dev/null
sources '*.cpp' | xargs -0 scripts/tidy.py
