"""Writes the add-on's zip, with the Python package and its library inside. Usage: pack.py OUT.zip"""
import sys
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parent
sys.path.insert(0, str(SOURCE.parent / "python" / "backend"))


def main() -> None:
    from native_build import ROOT, package_files

    files = {path.name: path.read_bytes() for path in sorted((SOURCE / "io_dynmesh").glob("*.py"))}
    files.update(package_files(), LICENSE=(ROOT / "LICENSE").read_bytes())
    with zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"io_dynmesh/{name}", content)


if __name__ == "__main__":
    main()
