"""Builds the wheel and the source archive, as PEP 517 asks of a backend.

The package calls the C library through ctypes, so one wheel serves every version of Python.
"""
from __future__ import annotations

import base64
import hashlib
import io
import re
import sysconfig
import tarfile
import zipfile
from pathlib import Path

from native_build import ROOT, package_files

VERSION = re.findall(r"project\(dynmesh VERSION ([\d.]+)", (ROOT / "CMakeLists.txt").read_text())[0]
STEM = f"dynmesh-{VERSION}"
DIST_INFO = f"{STEM}.dist-info"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
SOURCES = ("CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "cmake", "docs/python.md", "include",
           "src")


def metadata_files() -> dict[str, bytes]:
    metadata = ["Metadata-Version: 2.1", "Name: dynmesh", f"Version: {VERSION}",
                "Summary: Compressor for animated meshes", "License: MIT", "Requires-Python: >=3.8",
                "Requires-Dist: numpy", "Description-Content-Type: text/markdown", "",
                (ROOT / "docs/python.md").read_text(encoding="utf-8")]
    wheel = ["Wheel-Version: 1.0", "Generator: dynmesh", "Root-Is-Purelib: false", f"Tag: {TAG}", ""]
    return {f"{DIST_INFO}/METADATA": "\n".join(metadata).encode(),
            f"{DIST_INFO}/WHEEL": "\n".join(wheel).encode(),
            f"{DIST_INFO}/LICENSE": (ROOT / "LICENSE").read_bytes()}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Lets pip resolve NumPy before anything is compiled."""
    (Path(metadata_directory) / DIST_INFO).mkdir(exist_ok=True)
    for name, content in metadata_files().items():
        (Path(metadata_directory) / name).write_bytes(content)
    return DIST_INFO


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    files = {**package_files(), **metadata_files()}
    record = f"{DIST_INFO}/RECORD"
    files[record] = ("".join(record_line(*file) for file in files.items()) + f"{record},,\n").encode()
    name = f"{STEM}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory) / name, "w:gz") as archive:
        for source in SOURCES:
            archive.add(ROOT / source, f"{STEM}/{source}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        metadata = metadata_files()[f"{DIST_INFO}/METADATA"]
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return name
