"""Compiles the C library, and gathers the files of the Python package around it."""
from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
LIBRARY = "libdynmesh-c.so"
HEADERS = {"libeigen3-dev": "eigen3/Eigen/Core", "libhwy-dev": "hwy/highway.h", "libxxhash-dev": "xxhash.h",
           "libzstd-dev": "zstd.h"}
BYTES_PER_JOB = 1 << 30  # What the largest source files need to compile.


def missing_packages() -> list[str]:
    """By their names in Debian."""
    compiler = shlex.split(os.environ.get("CXX") or "c++")
    programs = {"g++": compiler[0], "make": "make", "cmake": "cmake"}
    missing = [package for package, program in programs.items() if not shutil.which(program)]
    for package, header in HEADERS.items():
        probe = f"#if !__has_include(<{header}>)\n#error\n#endif\n".encode()
        if "g++" in missing or subprocess.run([*compiler, "-E", "-x", "c++", "-"], input=probe,
                                              capture_output=True).returncode != 0:
            missing.append(package)
    return missing


def job_count() -> int:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return max(1, min(os.cpu_count() or 1, memory // BYTES_PER_JOB - 1))


def compile_library() -> bytes:
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(job_count())
    with tempfile.TemporaryDirectory(prefix="dynmesh-build-") as build:
        try:
            subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DDYNMESH_CODEC_ONLY=ON",
                            "-DDYNMESH_TESTS=OFF",
                            "-DCMAKE_SHARED_LINKER_FLAGS=-s " + os.environ.get("LDFLAGS", "")], check=True)
            subprocess.run(["cmake", "--build", build, "--target", "dynmesh_c", "--parallel", jobs],
                           check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            missing = " ".join(missing_packages())
            advice = f"System packages are missing. On Debian or Ubuntu:\n    sudo apt-get install {missing}"
            raise SystemExit(f"dynmesh cannot be compiled. {advice if missing else error}") from None
        return (Path(build) / LIBRARY).read_bytes()


def package_files() -> dict[str, bytes]:
    """By their paths. $DYNMESH_LIBRARY may name a library that is built already."""
    sources = [path for path in sorted((ROOT / "src/python/dynmesh").iterdir())
               if path.suffix in (".py", ".typed")]
    built = os.environ.get("DYNMESH_LIBRARY")
    return {**{f"dynmesh/{path.name}": path.read_bytes() for path in sources},
            f"dynmesh/{LIBRARY}": Path(built).read_bytes() if built else compile_library()}
