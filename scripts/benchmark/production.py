"""The section on one mesh of production size, beside Draco and zstd."""
from clips import waving_sheet
from page import Row, machine, table
from runner import seconds_of
from setting import Setting

KG = 0.02
SIDE = 672
FRAMES = 200


def production(setting: Setting) -> str:
    runner = setting.runner
    clip = setting.large or waving_sheet(runner.scratch, SIDE // setting.shrink, SIDE, FRAMES)
    frames, vertices, _ = clip.positions().shape
    rows: list[Row] = []
    for flags in ("", "--memory 512M"):
        encoded = runner.at_kg(clip, KG, flags)
        first = runner.decode(encoded, "--frames 0:1")[1]
        rows.append([f"dynmesh {flags}".strip(), encoded.size, runner.kg(clip, encoded), encoded.cost.seconds,
                     encoded.cost.peak_mib, first.seconds, runner.decode(encoded)[1].seconds])

    draco = runner.peer("draco", clip, runner.draco_bits(clip, KG), sampled=True)
    sampled = (clip.sampled_pc2().stat().st_size - 32) // (12 * vertices)
    rows.append(["Draco", round(draco.bpfv * vertices * frames / 8), draco.kg,
                 draco.encode_seconds * frames / sampled, None, draco.decode_seconds / sampled,
                 draco.decode_seconds * frames / sampled])

    packed = runner.scratch / "clip.zst"
    seconds = seconds_of("zstd", "-3", "-T1", "-q", "-f", clip.pc2, "-o", packed)
    rows.append(["zstd -3 -T1", packed.stat().st_size, None, seconds, None, None, None])
    return (table([f"{vertices:,} × {frames:,}", "bytes", "KG %", "encode, s", "encode, MiB",
                   "first frame, s", "decode, s"], rows) + f"\nMeasured on {machine()}.\n")
