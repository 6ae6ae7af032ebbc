"""Sections that set dynmesh's own methods beside each other."""
import math
from statistics import geometric_mean, median_low

from clips import along_a_curve
from page import Row, figure, machine, mean_row, table
from setting import Setting

COMMON_KG = 0.1
STREAM = "--reorder --method stream --block 32"


def at_middle_points(setting: Setting, variants: dict[str, str]) -> str:
    """A rate for each sequence and variant, and their mean ratios to the first variant."""
    rows: list[Row] = [[clip.name, *(setting.runner.at_kg(clip, clip.middle_kg, flags).bpfv
                                     for flags in variants.values())] for clip in setting.clips]
    mean = mean_row(f"over {next(iter(variants))}", rows, range(1, len(variants) + 1), 1)
    return table(["sequence", *variants], [*rows, mean])


def efforts(setting: Setting) -> str:
    runner = setting.runner
    means: dict[int, list[float]] = {}
    for effort in range(1, 10):
        flags = "--reorder " + ("" if effort == 5 else f"--effort {effort}")
        files = [runner.at_kg(clip, clip.middle_kg, flags) for clip in setting.clips]
        means[effort] = [geometric_mean(file.size for file in files),
                         geometric_mean(file.cost.seconds for file in files),
                         geometric_mean(map(runner.library_decode_seconds, files))]
    rows: list[Row] = [[effort, *(own / usual for own, usual in zip(values, means[5]))]
                       for effort, values in means.items()]
    return table(["effort", "size", "encode time", "decode time"], rows) + f"\nMeasured on {machine()}.\n"


def ranges(setting: Setting) -> str:
    counts = 2, 4, 8
    rows: list[Row] = []
    for clip in setting.clips:
        whole = setting.runner.at_kg(clip, clip.middle_kg).size
        rows.append([clip.name, len(clip.positions()), whole,
                     *(setting.runner.in_ranges(clip, clip.middle_kg, count) / whole for count in counts)])
    return table(["sequence", "frames", "whole, bytes", *(f"{count} ranges" for count in counts)],
                 [*rows, mean_row("mean", rows, range(3, 3 + len(counts)))])


def predictors(setting: Setting) -> str:
    names = ("average", "parallelogram", "weighted", "lsp", "rbf", "blend")
    return at_middle_points(setting, {name: f"--reorder --method pca --predictor {name}" for name in names})


def traversals(setting: Setting) -> str:
    common = "--reorder --method pca --predictor parallelogram"
    variants = {"S0": f"{common} --traversal s0"}
    for strategy in (1, 2, 3):
        variants[f"S{strategy} length"] = f"{common} --traversal s{strategy} --gate-cost length"
        variants[f"S{strategy} entropy"] = f"{common} --traversal s{strategy} --gate-cost entropy"
    variants["S2 entropy"] = common  # The default, which the predictors' section encodes too.
    at_kg = setting.runner.at_kg
    gains = [at_kg(clip, point.kg, common).size / at_kg(clip, point.kg, variants["S0"]).size
             for clip in setting.clips for point in clip.points]
    return (f"{at_middle_points(setting, variants)}\nOver all {len(gains)} points, S2 with the entropy cost "
            f"is {figure(geometric_mean(gains))} of S0.\n")


def stream(setting: Setting) -> str:
    rows: list[Row] = []
    for clip in setting.clips:
        whole, blocks = (setting.runner.at_kg(clip, COMMON_KG, flags) for flags in ("--reorder", STREAM))
        rows.append([clip.name, whole.bpfv, blocks.bpfv, blocks.size / whole.size,
                     len(clip.positions()) / blocks.cost.seconds])
    return (table(["sequence", "default", "`stream`", "ratio", "frames encoded per second"],
                  [*rows, mean_row("mean", rows, [3])]) + f"\nMeasured on {machine()}.\n")


def tracking(setting: Setting) -> str:
    runner = setting.runner
    rows: list[Row] = []
    for clip in setting.clips:
        adaptive = runner.at_kg(clip, COMMON_KG, STREAM)
        rank = max(1, median_low(segment["components"] for segment in runner.info(adaptive)["segments"]))
        fixed = f"{STREAM} --rank {rank} --bpfv {adaptive.bpfv}"
        files = [runner.encode(clip, f"{fixed} --iterations {iterations}") for iterations in (0, 1, 2)]
        errors = [runner.kg(clip, file) for file in files]
        rows.append([clip.name, rank, adaptive.bpfv, errors[0],
                     *(f"{100 * (error / errors[0] - 1):+.1f} %" for error in errors[1:]),
                     *(file.cost.seconds for file in files)])
    return (table(["sequence", "rank", "bpfv", "direct, KG %", "1 iteration, KG", "2 iterations, KG",
                   "direct, s", "1 iteration, s", "2 iterations, s"], rows) + f"\nMeasured on {machine()}.\n")


def poses(setting: Setting) -> str:
    variants = ("pca", "poses", "poses --clusters 1", "poses --clusters 4", "poses --no-lcps")
    clips = [along_a_curve(setting.looping, 960 // setting.shrink), *setting.point_caches]
    return table(["sequence", *(f"`{variant}`" for variant in variants)],
                 [[clip.name, *(setting.runner.at_kg(clip, COMMON_KG, f"--reorder --method {variant}").bpfv
                                for variant in variants)] for clip in clips])


def wavelet(setting: Setting) -> str:
    clip, common = setting.travelling, "--reorder --method wavelet"
    rows: list[Row] = [[f"groups of {block}",
                        *(setting.runner.at_kg(clip, COMMON_KG, f"{common} --block {block} {flag}").bpfv
                          for flag in ("", "--no-compensation"))] for block in (8, 16, 32, 64)]
    usual = math.ceil(setting.runner.at_kg(clip, COMMON_KG, f"{common} --block 32").bpfv)
    landings = [f"`--bpfv {target}` gives {setting.runner.encode(clip, f'{common} --bpfv {target}').bpfv:.3f}"
                for target in (usual, 2 * usual)]
    return table([figure(clip.name), "with compensation", "without"], rows) + f"\n{' and '.join(landings)}.\n"


def auto(setting: Setting, effort: str = "") -> str:
    runner = setting.runner
    names = ("pca", "stream", "poses", "wavelet")
    rows: list[Row] = []
    for clip in [*setting.clips, *setting.point_caches]:
        rates = [runner.at_kg(clip, COMMON_KG, f"--reorder --method {name} {effort}").bpfv
                 for name in names]
        chosen = runner.at_kg(clip, COMMON_KG, f"--reorder {effort}")
        rows.append([clip.name, *rates, chosen.bpfv, runner.info(chosen)["method"], chosen.bpfv / min(rates)])
    return table(["sequence", *(f"`{name}`" for name in names), "`auto`", "its choice", "`auto` / best"],
                 rows)


def sted(setting: Setting) -> str:
    runner = setting.runner
    rows: list[Row] = []
    for clip in filter(lambda clip: clip.faces(), setting.clips):
        by_kg = runner.at_kg(clip, COMMON_KG, "--reorder")
        target = runner.sted(clip, by_kg)
        by_sted = runner.encode(clip, f"--reorder --sted {target}")
        rows.append([clip.name, target, by_kg.bpfv, runner.sted(clip, by_sted), runner.kg(clip, by_sted),
                     by_sted.bpfv, by_sted.size / by_kg.size])
    return table(["sequence", "`--kg`: STED", "bpfv", "`--sted`: STED", "KG %", "bpfv", "size ratio"],
                 [*rows, mean_row("mean", rows, [6])])
