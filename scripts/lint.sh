#!/bin/bash
# Checks the format and static analysis of all C++, Python and shell. It needs a configured build/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh lint
sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

sources '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck
sources '*.py' | xargs -0 /usr/bin/python3 -m flake8
sources '*.py' ':!tests' | xargs -0 /usr/bin/python3 -m mypy
sources '*.cpp' | xargs -0 scripts/tidy.py
