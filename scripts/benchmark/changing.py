"""The section on sequences whose faces change, beside Draco and xz."""
import json
import re
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mesh_files import Positions, read_obj
from page import Row, machine, table
from runner import Runner, Word, run, seconds_of
from setting import Setting

DRACO_BITS = 12
PLY_TYPES = {"char": "i1", "uchar": "u1", "short": "<i2", "ushort": "<u2", "int": "<i4", "uint": "<u4",
             "float": "<f4", "double": "<f8"}
Triangles = NDArray[np.int32]


def read_ply(path: Path) -> tuple[Positions, Triangles]:
    """Only little-endian binary files of points, or of triangles that have no other property."""
    header, _, body = path.read_bytes().partition(b"end_header\n")
    vertex_part, _, face_part = header.decode().partition("element face")
    fields = [(name, PLY_TYPES[kind]) for kind, name in re.findall(r"property (\w+) (\w+)\n", vertex_part)]
    rows = np.frombuffer(body, fields, int(re.findall(r"element vertex (\d+)", vertex_part)[0]))
    points = np.stack([rows[axis] for axis in "xyz"], axis=1).astype(np.float32)
    if not face_part:
        return points, np.zeros((0, 3), np.int32)
    count, size, index = re.findall(r"(\d+)\nproperty list (\w+) (\w+)", face_part)[0]
    layout = np.dtype([("size", PLY_TYPES[size]), ("corners", PLY_TYPES[index], 3)])
    return points, np.frombuffer(body, layout, int(count), rows.nbytes)["corners"].astype(np.int32)


def read_frame(path: Path) -> tuple[Positions, Triangles]:
    if path.suffix == ".ply":
        return read_ply(path)
    points, faces = read_obj(path)
    fans = [[face[0], *face[i:i + 2]] for face in faces for i in range(1, len(face) - 1)]
    return points, np.array(fans, np.int32).reshape(-1, 3)


def write_ply(path: Path, points: Positions, triangles: Triangles) -> None:
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    if len(triangles):
        header += f"element face {len(triangles)}\nproperty list uchar int vertex_indices\n"
    faces = b"".join(struct.pack("<B3i", 3, *triangle) for triangle in triangles.tolist())
    path.write_bytes(f"{header}end_header\n".encode() + points.astype("<f4").tobytes() + faces)


def draco_squared_error(points: Positions, decoded: Positions) -> float:
    """Draco renumbers vertices, and rounds each coordinate by itself to the nearest value of its grid."""
    error = 0.0
    for axis in range(3):
        grid = np.unique(decoded[:, axis]).astype(np.float64)
        after = np.searchsorted(grid, points[:, axis]).clip(1, len(grid) - 1)
        error += float(np.square(grid[[after - 1, after]] - points[:, axis]).min(axis=0).sum())
    return error


def with_draco(frames: list[Path], scratch: Path) -> tuple[int, float]:
    """The bytes, and the KG error of what Draco's decoder wrote."""
    size, error, spread = 0, 0.0, 0.0
    for frame in frames:
        points, triangles = read_ply(frame)
        kind = [] if len(triangles) else ["-point_cloud"]
        run("draco_encoder", *kind, "-qp", DRACO_BITS, "-i", frame, "-o", scratch / "frame.drc")
        run("draco_decoder", "-i", scratch / "frame.drc", "-o", scratch / "draco.ply")
        size += (scratch / "frame.drc").stat().st_size
        error += draco_squared_error(points, read_ply(scratch / "draco.ply")[0])
        spread += float(np.square(points - points.mean(axis=0, dtype=np.float64)).sum())
    return size, 100 * float(np.sqrt(error / spread))


def at_kg(runner: Runner, folder: Path, kg: float, reorder: bool) -> Path:
    file, order = folder.with_suffix(".dmc"), folder.with_suffix(".map")
    mapped: list[Word] = ["--vertex-map", order] if reorder else []
    run(runner.dynmesh, "encode", folder, "--kg", kg, *["--reorder"] * reorder, *mapped, "-fo", file)
    run(runner.dynmesh, "eval", "--kg", "--fail-above", kg, *mapped, folder, file)
    return file


def measure(runner: Runner, source: Path) -> Row:
    folder = runner.scratch / source.name
    folder.mkdir()
    for path in source.iterdir():
        if path.suffix in (".obj", ".ply"):
            write_ply(folder / f"{path.stem}.ply", *read_frame(path))
    draco, kg = with_draco(sorted(folder.iterdir()), runner.scratch)
    in_order = at_kg(runner, folder, kg, False).stat().st_size
    file = at_kg(runner, folder, kg, True)
    info = json.loads(run(runner.dynmesh, "info", "--json", file))
    seconds = seconds_of(runner.dynmesh, "verify", "--threads", 1, file)

    lossless, packed = runner.scratch / "lossless.dmc", runner.scratch / "frames.tar.xz"
    run(runner.dynmesh, "encode", source, "--lossless", "-fo", lossless)
    run("tar", "--create", "--xz", "--file", packed, "--directory", source, ".")
    return [source.name, info["frames"], kg, draco, file.stat().st_size, file.stat().st_size / draco,
            in_order / draco, 1000 * seconds / info["frames"],
            lossless.stat().st_size / packed.stat().st_size]


def changing(setting: Setting) -> str:
    rows = [measure(setting.runner, folder) for folder in setting.changing]
    return table(["sequence", "frames", "KG %", "Draco, bytes", "--reorder, bytes", "over Draco",
                  "order kept, over Draco", "decode, ms a frame", "--lossless over tar and xz"],
                 rows) + f"\nMeasured on {machine()}.\n"
