"""PC2 and OBJ files, and the KG error, written apart from dynmesh so that they can check it."""
import re
import struct
from pathlib import Path
from typing import Iterable

import numpy as np
from numpy.typing import NDArray

Positions = NDArray[np.float32]  # vertices x 3 for a frame, or frames x vertices x 3
Faces = list[list[int]]


def read_pc2(path: Path) -> Positions:
    with path.open("rb") as file:
        vertices, _, _, frames = struct.unpack("<iffi", file.read(32)[16:])
    return np.memmap(path, "<f4", "r", 32, (frames, vertices, 3))


def write_pc2(path: Path, frames: Iterable[Positions]) -> None:
    """The file gets its name last, so an interrupted run leaves nothing that looks finished."""
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        file.seek(32)
        vertices = count = 0
        for count, points in enumerate(frames, 1):
            vertices = len(points)
            file.write(points.astype("<f4").tobytes())
        file.seek(0)
        file.write(b"POINTCACHE2\0" + struct.pack("<iiffi", 1, vertices, 0, 1, count))
    partial.replace(path)


def read_obj(path: Path) -> tuple[Positions, Faces]:
    points: list[list[float]] = []
    faces = []
    for line in re.sub(rb"\\\r?\n", b" ", path.read_bytes()).splitlines():
        keyword, *words = line.partition(b"#")[0].split() or [b""]
        if keyword == b"v":
            points.append([float(word) for word in words[:3]])
        elif keyword == b"f":
            indices = [int(word.partition(b"/")[0]) for word in words]
            faces.append([index - 1 if index > 0 else len(points) + index for index in indices])
    return np.array(points, np.float32), faces


def vertex_lines(points: Positions) -> str:
    return "v %.9g %.9g %.9g\n" * len(points) % tuple(points.ravel().tolist())


def face_lines(faces: Faces) -> str:
    return "".join(f"f {' '.join(str(index + 1) for index in face)}\n" for face in faces)


def frame_files(folder: Path) -> list[Path]:
    files = [path for path in folder.iterdir() if path.suffix.lower() == ".obj" and path.name[0] != "."]
    return sorted(files, key=lambda path: [int(number) for number in re.findall(r"\d+", path.name)])


def kg_error(original: Positions, decoded: Positions, order: NDArray[np.int64]) -> float:
    """Decoded vertex i is original vertex order[i]."""
    error = spread = 0.0
    for before, after in zip(original, decoded, strict=True):
        points = before[order].astype(np.float64)
        error += float(np.square(points - after).sum())
        spread += float(np.square(points - points.mean(axis=0)).sum())
    return 100 * float(np.sqrt(error / spread))
