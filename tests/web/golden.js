// The golden files, and what the native decoder gives for them.
import {readdirSync, readFileSync} from 'node:fs';

const folder = new URL('../../tests/golden/', import.meta.url);

/** Such as 'format-2/stream'. */
export const goldenNames = readdirSync(folder).filter((name) => name.startsWith('format-')).flatMap(
  (format) => readdirSync(new URL(format, folder)).filter((name) => name.endsWith('.dmc'))
    .map((name) => `${format}/${name.slice(0, -4)}`));

export const golden = (name) => new Uint8Array(readFileSync(new URL(`${name}.dmc`, folder)));

const listing = (name) => readFileSync(new URL(`${name}.txt`, folder), 'latin1');

/** Those of the listing's last line with this label. */
export function listedNumbers(name, label) {
  return listing(name).split('\n').findLast((line) => line.startsWith(`${label}:`)).split(' ').slice(1).map(Number);
}

/** The hash of each frame's positions. The native tests hold the native decoder to the same listing. */
export function listedHashes(name) {
  return [...listing(name).matchAll(/', hash: (\d+)$/gm)].map((match) => BigInt(match[1]));
}

/** As in tests/format/listing.hpp. */
export function hashOf(doubles) {
  let hash = 0n;
  for (const bits of new BigUint64Array(doubles.buffer)) {
    const mixed = hash ^ bits;
    hash = BigInt.asUintN(64, (mixed << 31n | mixed >> 33n) * 0x100000001B3n);
  }
  return hash;
}

/** A stream that gives the first `share` of `bytes`, and the rest once `release` is called. */
export function heldBack(bytes, share) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const cut = Math.floor(share * bytes.length);
  async function* pieces() {
    for (let at = 0; at < cut; at += 7) yield bytes.subarray(at, Math.min(at + 7, cut));
    await released;
    yield bytes.subarray(cut);
  }
  return {stream: pieces(), release};
}
