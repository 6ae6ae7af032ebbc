"""Sections that set dynmesh beside other compressors."""
import lzma
from collections import defaultdict

import numpy as np

from page import Row, machine, mean_row, table
from plot import Curve, write_plot
from runner import run
from setting import Setting

EFFORTS = (1, 5, 9)


def effort_flags(effort: int) -> str:
    """The default is left unsaid, so that other sections share its files."""
    return "" if effort == 5 else f"--effort {effort}"


def rates(setting: Setting) -> str:
    runner = setting.runner
    rows: list[Row] = []
    panels: dict[str, dict[str, Curve]] = defaultdict(lambda: defaultdict(list))
    for clip in setting.clips:
        curves = panels[clip.name]
        for point in clip.points:
            files = [runner.at_kg(clip, point.kg, f"--reorder {effort_flags(effort)}") for effort in EFFORTS]
            draco = runner.peer("draco", clip, runner.draco_bits(clip, point.kg), sampled=True)
            meshopt = runner.peer("meshopt", clip, point.kg)
            rows.append([clip.name, f"{point.kg:g}", point.published_bpfv, *(file.bpfv for file in files),
                         runner.at_kg(clip, point.kg).bpfv, meshopt.bpfv, draco.bpfv, draco.kg,
                         runner.sted(clip, files[1]) if clip.faces() else None])
            for effort, file in zip(EFFORTS, files):
                curves[f"dynmesh, effort {effort}"].append((runner.kg(clip, file), file.bpfv))
            curves["Draco"].append((draco.kg, draco.bpfv))
            curves["meshoptimizer + zstd"].append((meshopt.kg, meshopt.bpfv))
            if point.published_bpfv:
                curves["published"].append((point.kg, point.published_bpfv))
    if setting.plot:
        write_plot(setting.plot, panels)
    published = any(row[2] for row in rows)
    label, base = ("over published", 2) if published else ("over effort 5", 4)
    mean = mean_row(label, rows, range(3, 9), base)
    return table(["sequence", "KG %", "published", "effort 1", "effort 5", "effort 9", "effort 5, order kept",
                  "meshoptimizer + zstd", "Draco", "Draco's KG %", "STED at effort 5"], [*rows, mean])


def order(setting: Setting) -> str:
    rows: list[Row] = []
    for clip in setting.clips:
        corners = np.array([index for face in clip.faces() for index in face], np.int32)
        if corners.size:
            kept = setting.runner.at_kg(clip, clip.middle_kg).size
            reordered = setting.runner.at_kg(clip, clip.middle_kg, "--reorder").size
            xz = len(lzma.compress(np.diff(corners, prepend=0).astype("<i4").tobytes(), preset=9))
            rows.append([clip.name, reordered, kept, kept - reordered, xz, (kept - reordered) / xz])
    return table(["sequence", "`--reorder`", "order kept", "added", "xz", "added / xz"], rows)


def speed(setting: Setting) -> str:
    runner = setting.runner
    encode: list[Row] = []
    decode: list[Row] = []
    for clip in setting.clips:
        bits = runner.draco_bits(clip, clip.middle_kg)
        draco = runner.draco_encoder_cost(clip, bits)
        files = [runner.at_kg(clip, clip.middle_kg, effort_flags(effort), from_obj=True)
                 for effort in EFFORTS]
        encode.append([clip.name, draco.seconds, *(file.cost.seconds for file in files), draco.peak_mib,
                       *(file.cost.peak_mib for file in files)])
        decode.append([clip.name, 1000 * runner.peer("draco", clip, bits).decode_seconds,
                       *(1000 * runner.one_thread_decode_seconds(file) for file in files),
                       1000 * runner.library_decode_seconds(files[1]),
                       1000 * runner.peer("meshopt", clip, clip.middle_kg).decode_seconds,
                       runner.decode(files[1], "--threads 1")[1].peak_mib])

    def speed_up(rows: list[Row], columns: range) -> Row:
        times = mean_row("times as fast as Draco", rows, columns, 1)
        return [1 / cell if isinstance(cell, float) else cell for cell in times]

    coders = ["Draco", *(f"effort {effort}" for effort in EFFORTS)]
    libraries = ["effort 5, library", "meshoptimizer + zstd"]
    return "\n".join([
        table(["decode", *(f"{name}, ms" for name in [*coders, *libraries]), "effort 5, MiB"],
              [*decode, speed_up(decode, range(2, 7))]),
        table(["encode", *(f"{name}, {unit}" for unit in ("s", "MiB") for name in coders)],
              [*encode, speed_up(encode, range(2, 5)), mean_row("time over effort 5", encode, (2, 4), 3)]),
        f"Measured on {machine()}.\n"])


def lossless(setting: Setting) -> str:
    rows: list[Row] = []
    for clip in setting.lossless:
        source = clip.folder or clip.pc2
        archive = clip.cache / "source.tar.xz"
        if not archive.exists():
            partial = archive.with_suffix(".partial")
            run("tar", "--sort=name", "-I", "xz -9 -T1", "-cf", partial, "-C", source.parent, source.name)
            partial.rename(archive)
        encoded = setting.runner.encode(clip, "--lossless", from_obj=clip.folder is not None)
        if setting.runner.kg(clip, encoded) != 0:
            raise RuntimeError(f"{clip.name} does not come back exactly")
        xz = archive.stat().st_size
        rows.append([clip.name, xz, encoded.size, encoded.size / xz])
    return table(["sequence", "`tar` and `xz -9`", "`--lossless`", "ratio"], rows)
