"""What attributes and stored normals cost, with errors that are measured apart from dynmesh."""
import shutil
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from clips import Clip
from page import Row, table
from runner import run
from setting import Setting

Values = NDArray[np.float64]  # frames x vertices x columns

FRAME_RATE = 24
EXACT_FRAMES = 24  # xz takes minutes on a whole clip.


def write_frames(folder: Path, clip: Clip, names: list[str], values: Values) -> None:
    """Binary PLY frames of floats, as many as `values` has."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    faces = clip.faces()
    lines = ["ply", "format binary_little_endian 1.0", f"element vertex {values.shape[1]}",
             *(f"property float {name}" for name in ["x", "y", "z", *names]), f"element face {len(faces)}",
             "property list uchar int vertex_indices", "end_header", ""]
    face_bytes = b"".join(bytes([len(face)]) + np.array(face, "<i4").tobytes() for face in faces)
    for number, (points, own) in enumerate(zip(clip.positions(), values)):
        rows = np.hstack([points, own]).astype("<f4").tobytes()
        (folder / f"{number:04}.ply").write_bytes("\n".join(lines).encode() + rows + face_bytes)


def read_values(folder: Path, vertices: int, columns: int) -> Values:
    bodies = [path.read_bytes().partition(b"end_header\n")[2] for path in sorted(folder.iterdir())]
    rows = [np.frombuffer(body, "<f4", vertices * (3 + columns)) for body in bodies]
    return np.array(rows, np.float64).reshape(len(bodies), vertices, -1)[..., 3:]


def round_trip(setting: Setting, clip: Clip, names: list[str], values: Values,
               flags: str = "") -> tuple[int, Values, Values]:
    """The file's size, and the values as they were written and as they were decoded."""
    scratch = setting.runner.scratch
    given, file, decoded = scratch / "given", scratch / "attributes.dmc", scratch / "decoded"
    write_frames(given, clip, names, values)
    shutil.rmtree(decoded, ignore_errors=True)
    run(setting.runner.dynmesh, "encode", given, *flags.split(), "-f", "-o", file)
    run(setting.runner.dynmesh, "decode", file, "-o", decoded)
    shape = values.shape[1], len(names)
    return file.stat().st_size, read_values(given, *shape), read_values(decoded, *shape)


def smooth_scalar(positions: Values) -> Values:
    """A wave that stands in space across x and travels up y, so it is no linear function of the motion."""
    x, y = (positions[..., axis] / positions.std(axis=1).mean() for axis in (0, 1))
    wave: Values = np.sin(2 * y + 0.1 * np.arange(len(positions))[:, None]) * np.cos(1.5 * x)
    return wave[..., None]


def area_weighted_normals(clip: Clip, positions: Values) -> Values:
    """dynmesh weights by angle instead, so these are not the normals that it rebuilds."""
    triangles = np.fromfile(clip.triangle_file(), np.uint32).reshape(-1, 3)
    a, b, c = (positions[:, triangles[:, corner]] for corner in range(3))
    sums = np.zeros_like(positions)
    for frame, areas in zip(sums, np.cross(b - a, c - a)):
        np.add.at(frame, triangles, areas[:, None])
    normals: Values = sums / np.maximum(np.linalg.norm(sums, axis=2, keepdims=True), 1e-30)
    return normals


def attributes(setting: Setting) -> str:
    rows: list[Row] = []
    for clip in setting.clips:
        positions = clip.positions().astype(np.float64)
        alone = round_trip(setting, clip, [], positions[..., :0])[0]
        names = ["vx", "vy", "vz", "heat"]
        values = np.concatenate([FRAME_RATE * np.gradient(positions, axis=0), smooth_scalar(positions)], 2)
        exact = round_trip(setting, clip, names, values)[0]
        lossy, given, decoded = round_trip(setting, clip, names, values, "--attribute-error 1")
        percent = 100 * float((np.sqrt(np.square(given - decoded).mean((0, 1))) / given.std((0, 1))).max())
        normals = area_weighted_normals(clip, positions)
        stored, given, decoded = round_trip(setting, clip, ["nx", "ny", "nz"], normals, "--normals store")
        degrees = float(np.degrees(2 * np.arcsin(np.linalg.norm(given - decoded, axis=2).max() / 2)))
        if not (percent <= 1 and degrees <= 1):
            raise RuntimeError(f"{clip.name} comes back {percent} % and {degrees} degrees off")
        rows.append([clip.name, alone, exact, lossy, lossy / alone, percent, stored,
                     8 * (stored - alone) / (positions.size / 3)])
    return table(["sequence", "positions alone", "exact attributes", "`--attribute-error 1`",
                  "over positions alone", "worst column, %", "`--normals store`", "bits a normal"], rows)


def exact_attributes(setting: Setting) -> str:
    clip = setting.clips[0]
    positions = clip.positions()[:EXACT_FRAMES].astype(np.float64)
    shades = (1 + smooth_scalar(positions) * [1, -1, 0.5]) / 2
    random = np.random.default_rng(1)
    noise = random.random(positions.shape)
    kinds = {
        "smooth colours, k/255": np.round(255 * shades) / 255,
        "smooth colours, k/65535": np.round(65535 * shades) / 65535,
        "smooth colours, any float": shades,
        "a random one of 40 colours": random.random((40, 3))[random.integers(40, size=positions.shape[:2])],
        "noise that loops every 8 frames": noise[np.arange(len(noise)) % 8],
        "noise": noise,
    }
    alone = round_trip(setting, clip, [], positions[..., :0])[0]
    rows: list[Row] = []
    for kind, values in kinds.items():
        size, given, decoded = round_trip(setting, clip, ["red", "green", "blue"], values)
        if not np.array_equal(given, decoded):
            raise RuntimeError(f"{kind} do not come back exactly")
        raw = setting.runner.scratch / "values"
        given.astype("<f4").tofile(raw)
        run("xz", "-9", "-T1", "-f", raw)
        xz = raw.with_suffix(".xz").stat().st_size
        rows.append([kind, xz, size - alone, (size - alone) / xz])
    return table([f"on {len(positions)} frames of {clip.name}", "`xz -9`", "dynmesh", "ratio"], rows)
