#!/usr/bin/python3
"""usage: scripts/tidy.py FILE.cpp...

Runs clang-tidy with the flags in build/lint. Nearly all of its time goes on the standard headers, so the
files of a folder are checked as one translation unit wherever their private names do not collide.
"""
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OUR_FILES = f"^{re.escape(str(ROOT))}/(examples|include|scripts|src|tests)/"
# Release 22 does not search the system's headers, and so takes half the time.
CLANG_TIDY = shutil.which("clang-tidy-22") or "clang-tidy"
PARSE_ONLY = "--checks=-*,bugprone-terminating-continue"  # clang-tidy insists on one check.


def tidy(files: list[Path], *flags: str) -> "subprocess.CompletedProcess[str]":
    *included, main = files
    return subprocess.run(
        [CLANG_TIDY, "-p", ROOT / "build" / "lint", "--quiet", f"--header-filter={OUR_FILES}", *flags,
         "--extra-arg=-ferror-limit=0", *(f"--extra-arg=-include{file}" for file in included), main],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def check(files: list[Path]) -> bool:
    if len(files) > 1 and (trial := tidy(files, PARSE_ONLY)).returncode != 0:
        named = set(re.findall(r"^(.*?):\d+:\d+: error", trial.stdout, re.MULTILINE))
        apart = [file for file in files if str(file) in named]
        if len(apart) in (0, len(files)):
            apart = files[::2]
        return all([check([file for file in files if file not in apart]), check(apart)])
    result = tidy(files, "--checks=-bugprone-suspicious-include") if len(files) > 1 else tidy(files)
    if result.returncode != 0:
        print(result.stdout, flush=True)
    return result.returncode == 0


def main() -> None:
    batches = defaultdict(list)
    for file in (Path(name).resolve() for name in sys.argv[1:]):
        # A macro would change the files after it, and using-declarations are checked in main files only.
        alone = re.search(r"^(#define|using [\w:]+;)|\bmain\(|LLVMFuzzer", file.read_text(), re.MULTILINE)
        batches[file if alone else file.parent].append(file)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(check, sorted(batches.values(), key=len, reverse=True)))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
