"""Runs dynmesh and its peers, and measures what they do."""
import json
import math
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Union

import numpy as np

from clips import Clip
from mesh_files import frame_files, kg_error, read_pc2

Word = Union[str, int, float, Path]

ENCODE_THREADS = 2
DECODE_RUNS = 3


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Encoded:
    file: Path
    bpfv: float
    cost: Cost

    @property
    def size(self) -> int:
        return self.file.stat().st_size

    @property
    def vertex_map(self) -> Path:
        """It exists only after --reorder."""
        return self.file.with_suffix(".map")


@dataclass(frozen=True)
class PeerResult:
    bpfv: float
    kg: float
    encode_seconds: float
    decode_seconds: float


def run(*words: Word) -> str:
    result = subprocess.run([str(word) for word in words], capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, words))} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def seconds_of(*words: Word) -> float:
    start = time.perf_counter()
    run(*words)
    return time.perf_counter() - start


class Runner:
    def __init__(self, dynmesh: Path, cache: Path, scratch: Path) -> None:
        self.dynmesh = dynmesh
        self.cache = cache
        self.scratch = scratch
        self.encoded: dict[tuple[Word, ...], Encoded] = {}
        self.errors: dict[Path, float] = {}

    def cost_of(self, *words: Word) -> Cost:
        """GNU time finds the peak, because a child of this process would start from this process's."""
        report = self.scratch / "peak.txt"
        seconds = seconds_of("/usr/bin/time", "--format=%M", f"--output={report}", *words)
        return Cost(seconds, int(report.read_text()) / 1024)

    def encode(self, clip: Clip, flags: str, from_obj: bool = False) -> Encoded:
        """Sections that ask for the same file share one encode."""
        source: list[Word] = [clip.pc2, "--mesh", clip.mesh] if clip.mesh else [clip.pc2]
        words: list[Word] = [clip.obj_folder()] if from_obj else source
        words += flags.split()
        key = (clip.name, *words)
        if key not in self.encoded:
            file = self.scratch / f"{len(self.encoded)}.dmc"
            extra: list[Word] = ["--vertex-map", file.with_suffix(".map")] if "--reorder" in words else []
            extra += ["--threads", ENCODE_THREADS, "-o", file]
            cost = self.cost_of(self.dynmesh, "encode", *words, *extra)
            self.encoded[key] = Encoded(file, 8 * file.stat().st_size / (clip.positions().size / 3), cost)
        return self.encoded[key]

    def at_kg(self, clip: Clip, kg: float, flags: str = "", from_obj: bool = False) -> Encoded:
        """A rate counts only if the decoded positions meet the target."""
        encoded = self.encode(clip, f"--kg {kg} {flags}", from_obj)
        # The margin is for OBJ text, which both the cache and the decoded file round to float32.
        if not self.kg(clip, encoded) <= kg * 1.001:
            raise RuntimeError(f"{clip.name} with --kg {kg} {flags} decodes to KG {self.kg(clip, encoded)}")
        if "--method" in flags and "lossless" in self.info(encoded)["method"]:
            raise RuntimeError(f"{clip.name} with --kg {kg} {flags} fell back to lossless coding")
        return encoded

    def in_ranges(self, clip: Clip, kg: float, count: int) -> int:
        """The bytes of `count` ranges of equal length, once they are joined."""
        ends = [len(clip.positions()) * n // count for n in range(count + 1)]
        parts = [self.encode(clip, f"--kg {kg} --frames {a}:{b}") for a, b in zip(ends, ends[1:]) if a < b]
        joined = Encoded(self.scratch / f"{parts[0].file.stem}-joined.dmc", math.nan, parts[0].cost)
        run(self.dynmesh, "concat", *(part.file for part in parts), "-f", "-o", joined.file)
        if not self.kg(clip, joined) <= kg * 1.001:
            raise RuntimeError(f"{clip.name} in {count} ranges decodes to KG {self.kg(clip, joined)}")
        return joined.size

    def decode(self, encoded: Encoded, flags: str = "", name: str = "decoded.pc2") -> tuple[Path, Cost]:
        output = self.scratch / name
        output.unlink(missing_ok=True)
        return output, self.cost_of(self.dynmesh, "decode", encoded.file, *flags.split(), "-o", output)

    def one_thread_decode_seconds(self, encoded: Encoded) -> float:
        """The whole process, from its start to the finished .pc2."""
        output = self.scratch / "decoded.pc2"
        times = []
        for _ in range(DECODE_RUNS):
            output.unlink(missing_ok=True)
            times.append(seconds_of(self.dynmesh, "decode", encoded.file, "--threads", 1, "-o", output))
        return min(times)

    def library_decode_seconds(self, encoded: Encoded) -> float:
        """From memory to floats in memory, as the peers are timed."""
        return float(run(self.peers.with_name("decode_in_memory"), encoded.file))

    def kg(self, clip: Clip, encoded: Encoded) -> float:
        if encoded.file not in self.errors:
            original = clip.positions()
            reordered = encoded.vertex_map.exists()
            order = np.loadtxt(encoded.vertex_map, np.int64) if reordered else np.arange(original.shape[1])
            self.errors[encoded.file] = kg_error(original, read_pc2(self.decode(encoded)[0]), order)
        return self.errors[encoded.file]

    def sted(self, clip: Clip, encoded: Encoded) -> float:
        order: list[Word] = ["--vertex-map", encoded.vertex_map] if encoded.vertex_map.exists() else []
        return float(run(self.dynmesh, "eval", "--sted", *order, clip.pc2, encoded.file))

    def info(self, encoded: Encoded) -> Any:
        return json.loads(run(self.dynmesh, "info", "--json", encoded.file))

    @cached_property
    def peers(self) -> Path:
        build = self.cache / "peers"
        run("cmake", "-S", Path(__file__).parent, "-B", build, "-DCMAKE_BUILD_TYPE=Release",
            f"-DDYNMESH_BUILD={self.dynmesh.parent}")
        run("cmake", "--build", build)
        return build / "peers"

    def peer(self, name: str, clip: Clip, setting: float, sampled: bool = False) -> PeerResult:
        pc2 = clip.sampled_pc2() if sampled else clip.pc2
        return PeerResult(*map(float, run(self.peers, name, pc2, clip.triangle_file(), setting).split()))

    def draco_bits(self, clip: Clip, kg: float) -> int:
        """The quantisation whose error is nearest, by ratio, to kg. Each bit halves the error."""
        probe_bits = 12
        probe = clip.cache / "draco-probe.txt"
        if not probe.exists():
            probe.write_text(str(self.peer("draco", clip, probe_bits, sampled=True).kg))
        return max(2, min(24, probe_bits + round(math.log2(float(probe.read_text()) / kg))))

    def draco_encoder_cost(self, clip: Clip, bits: int) -> Cost:
        """Over the clip's OBJ files, as many at a time as dynmesh has threads; the peak is one process's."""
        kind = [] if clip.faces() else ["-point_cloud"]
        commands: list[list[Word]] = [
            ["draco_encoder", *kind, "-qp", bits, "-i", file, "-o", self.scratch / f"{number}.drc"]
            for number, file in enumerate(frame_files(clip.obj_folder()))]
        peak = self.cost_of(*commands[0]).peak_mib
        start = time.perf_counter()
        with ThreadPoolExecutor(ENCODE_THREADS) as pool:
            list(pool.map(lambda words: run(*words), commands))
        return Cost(time.perf_counter() - start, peak)
