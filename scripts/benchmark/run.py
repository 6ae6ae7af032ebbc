#!/usr/bin/python3
"""Measures dynmesh, Draco and meshoptimizer on a folder of sequences, and prints Markdown tables.

A sequence is NAME.pc2 with its faces in NAME.obj, or a folder of OBJ frames. docs/benchmarks.md describes
each section. `scripts/install-packages.sh benchmark` installs what this needs.
"""
import argparse
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Callable

import against_peers
import methods
from archives import alembic
from attributes import attributes, exact_attributes
from changing import changing
from clips import Clip, clip_paths, load_clip
from page import rewrite_region
from playing import playing
from production import production
from runner import Runner
from scaling import scaling
from setting import Setting

ROOT = Path(__file__).resolve().parents[2]

SECTIONS: dict[str, Callable[[Setting], str]] = {
    "speed": against_peers.speed,
    "rates": against_peers.rates,
    "order": against_peers.order,
    "ranges": methods.ranges,
    "lossless": against_peers.lossless,
    "alembic": alembic,
    "attributes": attributes,
    "exact-attributes": exact_attributes,
    "predictors": methods.predictors,
    "traversals": methods.traversals,
    "stream": methods.stream,
    "tracking": methods.tracking,
    "poses": methods.poses,
    "wavelet": methods.wavelet,
    "auto": methods.auto,
    "sted": methods.sted,
    "scaling": scaling,
    "production": production,
    "playing": playing,
    "changing": changing,
    "efforts": methods.efforts,
    "auto-9": partial(methods.auto, effort="--effort 9"),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="sequences, and optionally published.tsv: sequence, KG percent and bpfv")
    add("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS)[:-1], metavar="NAME",
        help=f"of {', '.join(SECTIONS)}; by default all but the last, which is slow")
    add("--only", nargs="+", metavar="NAME", help="measure only these sequences")
    add("--looping", metavar="NAME", help="the sequence that the poses section repeats; default the first")
    add("--travelling", metavar="NAME", help="the sequence for the wavelet section; default the first")
    add("--point-cache", nargs="+", type=Path, default=[], metavar="PATH",
        help="further sequences for the poses and auto sections")
    add("--lossless", nargs="+", type=Path, metavar="PATH", help="other sequences for the lossless section")
    add("--archives", nargs="+", type=Path, default=[], metavar="PATH",
        help=".abc files for the alembic section; default the sequences, converted")
    add("--large", type=Path, metavar="PATH", help="for the production section; default a generated sheet")
    add("--changing", nargs="+", type=Path, default=[], metavar="FOLDER",
        help="OBJ or PLY frames whose faces change, for the changing section")
    add("--shrink", type=int, default=1, choices=range(1, 101), metavar="N",
        help="make generated data N times smaller, for a trial")
    add("--write", type=Path, nargs="?", const=ROOT / "docs" / "benchmarks.md", metavar="PAGE",
        help="rewrite the tables of docs/benchmarks.md, or of PAGE, and the plot in images/ beside it")
    add("--dynmesh", type=Path, default=ROOT / "build" / "dynmesh", metavar="PROGRAM")
    add("--cache", type=Path, default=ROOT / "build" / "benchmark", metavar="FOLDER",
        help="where converted sequences are kept, and temporary files written")
    return parser.parse_args()


def make_setting(arguments: argparse.Namespace, runner: Runner) -> Setting:
    paths = {path.name if path.is_dir() else path.stem: path for path in clip_paths(arguments.folder)}
    if not paths:
        raise RuntimeError(f"{arguments.folder} holds no .pc2 file and no folder of OBJ frames")

    def load(path: Path) -> Clip:
        return load_clip(path.resolve(), runner.cache)

    def named(name: str) -> Clip:
        if name not in paths:
            raise RuntimeError(f"there is no sequence {name}; there are {', '.join(paths)}")
        return load(paths[name])

    clips = [named(name) for name in arguments.only or paths]
    return Setting(runner, clips,
                   looping=named(arguments.looping or clips[0].name),
                   travelling=named(arguments.travelling or clips[0].name),
                   point_caches=[load(path) for path in arguments.point_cache],
                   lossless=[load(path) for path in arguments.lossless or []] or clips,
                   archives=arguments.archives,
                   large=arguments.large and load(arguments.large),
                   changing=arguments.changing,
                   shrink=arguments.shrink,
                   plot=arguments.write and arguments.write.parent / "images" / "rate-distortion.svg")


def run_sections(arguments: argparse.Namespace, setting: Setting) -> list[str]:
    """Returns the sections that failed; the others still run, since a whole run is long."""
    failed = []
    for name in arguments.sections:
        if name == "changing" and not arguments.changing:
            print("## changing is skipped, as --changing names no folder\n", flush=True)
            continue
        start = time.perf_counter()
        try:
            text = SECTIONS[name](setting)
            print(f"## {name} ({time.perf_counter() - start:.0f} s)\n\n{text}", flush=True)
            if arguments.write:
                rewrite_region(arguments.write, name, text)
        except RuntimeError as error:
            print(f"## {name} failed\n\n{error}\n", file=sys.stderr, flush=True)
            failed.append(name)
    return failed


def main() -> None:
    arguments = parse_arguments()
    try:
        arguments.cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=arguments.cache) as scratch:
            runner = Runner(arguments.dynmesh.resolve(), arguments.cache.resolve(), Path(scratch).resolve())
            failed = run_sections(arguments, make_setting(arguments, runner))
    except (OSError, RuntimeError) as error:
        sys.exit(str(error))
    if failed:
        sys.exit(f"These sections failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
