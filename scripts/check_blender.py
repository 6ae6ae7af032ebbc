#!/usr/bin/python3
"""Tests the Blender add-on, and checks the recipes of docs/blender.md against Blender and a glTF validator.

It needs `blender`, and for the recipes `node` and the npm package gltf-validator on NODE_PATH.
"""
import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Frames = NDArray[np.float64]  # frames x vertices x 3

ROOT = Path(__file__).resolve().parent.parent
RECIPES = ROOT / "scripts" / "blender"
PROBES = ROOT / "tests" / "blender"
MAX_ERROR = 1e-4  # Asked of the encoder.
ROUNDING = 1e-5  # Of the model's size: Blender computes in floats, and prints six decimals.
NORMAL_DEGREES = 2  # Between Blender's normals and the rebuilt ones.


def run(*command: object) -> str:
    words = [str(word) for word in command]
    result = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    if result.returncode != 0:
        sys.exit(f"{result.stdout}\nfailed: {' '.join(words)}")
    return result.stdout


def blender(script: Path, *arguments: object, scene: Path | None = None) -> None:
    run("blender", "-b", "--factory-startup", *([scene] if scene else []), "--python-exit-code", 1,
        "-P", script, "--", *arguments)


def probe(path: Path) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        seen = Path(folder) / "seen.json"
        if path.suffix == ".blend":
            blender(PROBES / "probe.py", seen, scene=path)
        else:
            blender(PROBES / "probe.py", seen, path)
        return json.loads(seen.read_text())


def read_pc2(path: Path) -> Frames:
    vertices = int(np.fromfile(path, "<i4", 1, offset=16)[0])
    return np.fromfile(path, "<f4", offset=32).astype(np.float64).reshape(-1, vertices, 3)


def distance(first: Frames, second: Frames) -> float:
    """The largest distance between vertices of the same index, in any frame."""
    return float(np.linalg.norm(first - second, axis=2).max()) if first.shape == second.shape else np.inf


def distance_in_any_order(first: Frames, second: Frames) -> float:
    """The same where vertices may be split or renumbered: each is paired with the nearest trajectory."""
    if len(first) != len(second):
        return np.inf
    a, b = (frames.transpose(1, 0, 2).reshape(frames.shape[1], -1) for frames in (first, second))
    squared = (a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T
    return max(distance(first, second[:, squared.argmin(1)]), distance(first[:, squared.argmin(0)], second))


def rounding(frames: Frames) -> float:
    return ROUNDING * float(np.abs(frames).max())


class Checks:
    def __init__(self, dynmesh: Path, work: Path) -> None:
        self.dynmesh = dynmesh
        self.work = work
        self.failures = 0

    def expect(self, what: str, found: float, limit: float) -> None:
        passed = found <= limit
        self.failures += not passed
        print(f"{'ok  ' if passed else 'FAIL'} {what}: {found:.3g} (limit {limit:.3g})", flush=True)

    def played(self, animation: Path, *options: object) -> Frames:
        blend = self.work / f"{animation.name}.blend"
        blender(RECIPES / "play.py", blend, animation, *options)
        return np.array(probe(blend)["frames"])

    def round_trip(self, name: str, frames: Path) -> Path:
        """Leaves NAME.dmc in the working folder, and returns the folder of decoded frames."""
        archive, decoded = self.work / f"{name}.dmc", self.work / f"{name}-decoded"
        run(self.dynmesh, "encode", frames, "--max-error", MAX_ERROR, "-o", archive)
        run(self.dynmesh, "decode", archive, "-o", decoded)
        return decoded

    def surfaces(self, original: Path, decoded: Path, keys: tuple[str, ...]) -> None:
        before, after = probe(original)["objects"], probe(decoded)["objects"]
        for key in keys:
            if not before or not all(item[key] for item in before):
                sys.exit(f"Blender found no {key} in {original}")
            differs = [item[key] for item in before] != [item[key] for item in after]
            self.expect(f"{decoded.name}: differences in {key}", differs, 0)
        given, rebuilt = (np.concatenate([item["normals"] for item in side]) for side in (before, after))
        angle = np.degrees(np.arccos(np.clip((given * rebuilt).sum(1).min(), -1, 1)))
        self.expect(f"{decoded.name}: degrees between normals", angle, NORMAL_DEGREES)

    def outputs(self, name: str, frames: Path, expected: Frames) -> None:
        """Blender reads and plays every form that a folder of OBJ frames decodes to."""
        archive, original = self.work / f"{name}.dmc", max(frames.glob("*.obj"))
        decoded = self.round_trip(name, frames) / original.name
        self.surfaces(original, decoded, ("name", "polygons", "uvs", "materials", "material_colours"))

        base = self.work / f"{name}-base" / "base.obj"
        run(self.dynmesh, "decode", archive, "--frames", "0:1", "-o", base)
        limit = MAX_ERROR + rounding(expected)
        for suffix in ("pc2", "mdd"):
            cache = self.work / f"{name}.{suffix}"
            run(self.dynmesh, "decode", archive, "-o", cache)
            played = self.played(cache, "--mesh", base)
            self.expect(f"{cache.name} played", distance(played, expected), limit)

        glb = self.work / f"{name}.glb"
        added = re.findall(r"adds an error .* maximum (\S+)", run(self.dynmesh, "decode", archive, "-o", glb))
        run("node", PROBES / "validate.js", glb)
        print(f"ok   {glb.name} is valid")
        limit += 1.005 * float(added[0])  # It is printed to three digits.
        self.expect(f"{glb.name} played", distance_in_any_order(self.played(glb), expected), limit)

    def baking(self, gltf: Path, expected: Frames) -> None:
        archive, cache = self.work / f"{gltf.name}.dmc", self.work / f"{gltf.name}.pc2"
        run(self.dynmesh, "encode", gltf, "--lossless", "-o", archive)
        run(self.dynmesh, "decode", archive, "-o", cache)
        found = distance_in_any_order(read_pc2(cache), expected)
        self.expect(f"{gltf.name} baked", found, rounding(expected))

    def exported_scene(self) -> None:
        scene, frames, glb = self.work / "rig.blend", self.work / "rig", self.work / "exported.glb"
        ply = self.work / "rig.ply"
        blender(PROBES / "make_scene.py", scene, ply)
        self.surfaces(ply, self.round_trip("ply", ply) / ply.name, ("polygons", "uvs", "vertex_colours"))
        expected = np.array(probe(scene)["frames"])
        blender(RECIPES / "export.py", frames, scene=scene)
        self.outputs("rig", frames, expected)
        blender(RECIPES / "export.py", glb, scene=scene)
        self.baking(glb, expected)

    def addon(self) -> None:
        """Packs it with the library beside the executable, and installs it for a Blender of its own."""
        archive = self.work / "addon.zip"
        run("env", f"DYNMESH_LIBRARY={self.dynmesh.with_name('libdynmesh-c.so')}", sys.executable, "-B",
            ROOT / "src/blender/pack.py", archive)
        environment = {**os.environ, "DYNMESH": str(self.dynmesh)}
        for name in "CONFIG", "SCRIPTS":
            environment[f"BLENDER_USER_{name}"] = tempfile.mkdtemp(dir=self.work)
        tests = subprocess.run(["blender", "-b", "--python-exit-code", "1", "-P", PROBES / "run_tests.py",
                                "--", archive], env=environment, stdout=subprocess.DEVNULL)
        self.expect("the add-on's tests: exit code", abs(tests.returncode), 0)

    def sample(self) -> None:
        frames = ROOT / "data" / "flag"
        texts = [path.read_text().splitlines() for path in sorted(frames.glob("*.obj"))]
        rows = [[line.split()[1:4] for line in lines if line.startswith("v ")] for lines in texts]
        self.outputs("flag", frames, np.array(rows, np.float64))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dynmesh", type=Path, help="the executable")
    parser.add_argument("gltf", type=Path, nargs="*", help="further files to bake as Blender plays them")
    parser.add_argument("--addon-only", action="store_true", help="leave out the recipes")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        checks = Checks(options.dynmesh.resolve(), Path(work))
        checks.addon()
        if not options.addon_only:
            checks.exported_scene()
            checks.sample()
        for gltf in options.gltf:
            checks.baking(gltf, checks.played(gltf))
    sys.exit(1 if checks.failures else 0)


if __name__ == "__main__":
    main()
