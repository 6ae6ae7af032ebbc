"""The sequences to measure, and the other forms of them that the cache folder keeps."""
import hashlib
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

import numpy as np

from mesh_files import Faces, Positions, face_lines, frame_files, read_obj, read_pc2, vertex_lines, write_pc2

DEFAULT_KG = (0.25, 0.05, 0.01)
SAMPLED_FRAMES = 12


@dataclass(frozen=True)
class Point:
    kg: float
    published_bpfv: Optional[float] = None


@dataclass(frozen=True)
class Clip:
    name: str
    pc2: Path
    mesh: Optional[Path]
    cache: Path  # This clip's own folder.
    points: tuple[Point, ...] = ()
    folder: Optional[Path] = None  # Its OBJ frames, if it came as those.

    @property
    def middle_kg(self) -> float:
        return self.points[len(self.points) // 2].kg

    def positions(self) -> Positions:
        return read_pc2(self.pc2)

    def faces(self) -> Faces:
        return read_obj(self.mesh)[1] if self.mesh else []

    def obj_folder(self) -> Path:
        folder = self.folder or self.cache / "obj"
        if not folder.exists():
            partial = self.cache / "obj.partial"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            faces = face_lines(self.faces())
            for number, points in enumerate(self.positions(), 1):
                (partial / f"{number}.obj").write_text(vertex_lines(points) + faces)
            partial.rename(folder)
        return folder

    def triangle_file(self) -> Path:
        path = self.cache / "triangles.bin"
        if not path.exists():
            fans = [(face[0], *face[i:i + 2]) for face in self.faces() for i in range(1, len(face) - 1)]
            np.array(fans, np.uint32).tofile(path)
        return path

    def sampled_pc2(self) -> Path:
        """Evenly spaced frames, which are enough to find the rate of a coder that takes each on its own."""
        path = self.cache / "sampled.pc2"
        if not path.exists():
            positions = self.positions()
            chosen = np.unique(np.linspace(0, len(positions) - 1, SAMPLED_FRAMES, dtype=int))
            write_pc2(path, positions[chosen])
        return path


def cache_folder(cache: Path, name: str, sources: list[Path]) -> Path:
    """A folder whose name changes when a source does."""
    stamps = [(str(path.resolve()), path.stat().st_size, path.stat().st_mtime_ns) for path in sources]
    folder = cache / f"{name}-{hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def published_points(folder: Path, name: str) -> tuple[Point, ...]:
    table = folder / "published.tsv"
    rows = [line.split() for line in table.read_text().splitlines()[1:]] if table.exists() else []
    points = [Point(float(row[1]), float(row[2])) for row in rows if row[:1] == [name]]
    return tuple(sorted(points, key=lambda point: -point.kg) or map(Point, DEFAULT_KG))


def load_clip(path: Path, cache: Path) -> Clip:
    """From NAME.pc2, with the faces of NAME.obj if there is one, or from a folder of OBJ frames."""
    if path.is_dir():
        files = frame_files(path)
        own = cache_folder(cache, path.name, files)
        pc2 = own / "positions.pc2"
        if not pc2.exists():
            write_pc2(pc2, (read_obj(file)[0] for file in files))
        return Clip(path.name, pc2, files[0], own, published_points(path.parent, path.name), path)
    meshes = [mesh for mesh in [path.with_suffix(".obj")] if mesh.exists()]
    own = cache_folder(cache, path.stem, [path, *meshes])
    return Clip(path.stem, path, meshes[0] if meshes else None, own, published_points(path.parent, path.stem))


def clip_paths(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir())
            if path.suffix == ".pc2" or (path.is_dir() and frame_files(path))]


def along_a_curve(clip: Clip, frames: int) -> Clip:
    """The clip over and over while it travels along an S-bend, facing the way it goes. Up is y."""
    positions = clip.positions()
    centre = positions.mean(axis=(0, 1), dtype=np.float64)
    stride = float(np.ptp(positions[0], axis=0).max()) / 20

    def travel() -> Iterator[Positions]:
        place = np.zeros(3)
        for frame in range(frames):
            heading = 1.2 * np.sin(2 * np.pi * frame / frames)
            cos, sin = np.cos(heading), np.sin(heading)
            turn = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
            place += stride * turn[2]
            yield (positions[frame % len(positions)] - centre) @ turn + place

    path = clip.cache / f"curve-{frames}.pc2"
    if not path.exists():
        write_pc2(path, travel())
    return Clip(f"{clip.name}, {frames} frames along a curve", path, clip.mesh, clip.cache)


def waving_sheet(folder: Path, rows: int, columns: int, frames: int) -> Clip:
    """A grid of quads that travelling waves of unrelated frequencies keep from repeating a pose."""
    waves = 12
    random = np.random.default_rng(1)
    rest = np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows), 0.0), -1).reshape(-1, 3)
    numbers = random.normal(0, 12, (waves, 3))
    swing = random.normal(0, 0.2, (waves, 3)) / np.linalg.norm(numbers, axis=1, keepdims=True)
    speeds = random.uniform(0.02, 0.3, (waves, 1))
    shapes = np.exp(1j * rest @ numbers.T)
    mesh, pc2 = folder / "sheet.obj", folder / "sheet.pc2"
    quads = [[i - 1, i, i + columns, i + columns - 1] for i in range(len(rest) - columns) if i % columns]
    mesh.write_text(vertex_lines(rest.astype(np.float32)) + face_lines(quads))
    write_pc2(pc2, (rest + (shapes @ (np.exp(1j * speeds * frame) * swing)).real for frame in range(frames)))
    return Clip(f"{len(rest):,} × {frames:,}", pc2, mesh, folder)
