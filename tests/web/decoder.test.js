// The package in Node.js.
import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';

import {DynmeshError, open, openInWorker} from 'dynmesh';

import {golden, goldenNames, hashOf, heldBack, listedHashes, listedNumbers} from './golden.js';

const wasm = readFileSync(createRequire(import.meta.url).resolve('dynmesh/dynmesh.wasm'));
const failure = (code) => (error) => error instanceof DynmeshError && error.code === code;
const bits = (floats) => new Uint32Array(floats.buffer);

async function playThrough(source, options) {
  const clip = await open(source, options);
  await clip.loaded;
  for (let frame = 0; frame < clip.frameCount; ++frame) clip.positions(frame);
}

test('the WebAssembly is at most 200 kB gzipped', (context) => {
  const size = gzipSync(wasm, {level: 9}).length;
  context.diagnostic(`${wasm.length} bytes, and ${size} gzipped`);
  assert.ok(size <= 200_000);
});

test("every golden file gives the native decoder's bits, in any order", async () => {
  assert.ok(goldenNames.length > 100);
  for (const name of goldenNames) {
    const [clip, hashes] = [await open(golden(name)), listedHashes(name)];
    assert.equal(clip.frameCount, hashes.length, name);
    const scrambled = [...hashes.keys()].sort((a, b) => (a * 7) % 11 - (b * 7) % 11);
    for (const frame of scrambled) {
      const exact = clip.doublePositions(frame);
      assert.equal(hashOf(exact), hashes[frame], `${name}, frame ${frame}`);
      assert.deepEqual(bits(clip.positions(frame)), bits(Float32Array.from(exact)), `${name}, frame ${frame}`);
    }
    const {positions, normals, indices, surface} = clip.drawing(scrambled.at(-1));
    assert.equal(normals.length, positions.length, name);
    for (const [primitive, rows] of Object.entries(indices)) {
      assert.ok(rows.every((row) => 3 * row < positions.length), name);
      assert.equal(surface.parts.reduce((sum, part) => sum + part[primitive].count, 0), rows.length, name);
    }
  }
});

test('a cut or a changed byte gives an error', async () => {
  const VERSION_BYTE = 4;
  for (const name of ['format-1/stream', 'format-2/attributes-1']) {
    const file = golden(name);
    for (let at = 0; at < file.length; at += at < 16 ? 1 : Math.ceil(file.length / 40)) {
      await assert.rejects(playThrough(file.subarray(0, at)), failure('damaged'), `${name} cut at ${at}`);
      await assert.rejects(playThrough(new Blob([file.subarray(0, at)])), failure('damaged'));
      const changed = file.map((byte, index) => (index === at ? byte ^ 16 : byte));
      await assert.rejects(playThrough(changed), failure(at === VERSION_BYTE ? 'newer_format' : 'damaged'));
    }
  }
  await assert.rejects(openInWorker(new Uint8Array(100)), failure('damaged'));
  await assert.rejects(playThrough(golden('format-2/stream'), {memory: 2000}), failure('limit'));
});

test('the frames before a damaged segment still play after its error', async () => {
  const [file, hashes] = [golden('format-2/stream'), listedHashes('format-2/stream')];
  file[file.length - 30] ^= 1;
  const clip = await open(file);
  assert.throws(() => clip.positions(clip.frameCount - 1), failure('damaged'));
  assert.equal(hashOf(clip.doublePositions(1)), hashes[1]);
});

test('wrong calls are refused, and leave the clip usable', async () => {
  const clip = await open(golden('format-2/stream'));
  for (const frame of [-1, clip.frameCount, NaN, 2 ** 32, undefined, '1']) {
    assert.throws(() => clip.positions(frame), failure('usage'));
  }
  assert.throws(() => clip.positions(0, 'edges'), failure('usage'));
  assert.throws(() => clip.positions(0, 'vertices', new Float32Array(3)), failure('usage'));
  await assert.rejects(open(17), failure('usage'));
  const target = new Float32Array(3 * clip.info().vertexCount);
  clip.positions(1.25, 'vertices', target);
  const [before, after] = [clip.doublePositions(1), clip.doublePositions(2)];
  assert.deepEqual(target, Float32Array.from(before, (value, i) => value + 0.25 * (after[i] - value)));
  clip.close();
  assert.throws(() => clip.positions(0), failure('usage'));
});

test('a scene has its objects and times, and objects can be picked', async () => {
  const file = golden('format-2/alembic');
  const objectsOf = (clip) => new Set(clip.parts(0).map(({object}) => object));
  const [whole, picked] = [await open(file), await open(file, {objects: ['/debris/*']})];
  assert.ok(objectsOf(whole).has('/rig/cloth'));
  assert.deepEqual([...objectsOf(picked)], ['/debris/piece1/shape', '/debris/piece2/shape']);
  const last = whole.frameCount - 1;
  assert.ok(whole.info(last).time > whole.info(0).time);
  for (let frame = 0; frame <= last; ++frame) assert.equal(whole.frameAt(whole.info(frame).time), frame);
});

test('stored normals are given, and not rebuilt', async () => {
  const name = 'format-2/normals-by-vertex';
  const clip = await open(golden(name));
  const [listed, last] = [listedNumbers(name, 'normals'), clip.frameCount - 1];
  assert.ok(clip.info(last).hasStoredNormals);
  assert.equal(clip.normals(last).length, listed.length);
  assert.ok(clip.normals(last).every((value, i) => Math.abs(value - listed[i]) < 1e-6));
});

for (const opener of [open, openInWorker]) {
  test(`${opener.name} plays a file before it has all arrived`, async () => {
    const hashes = listedHashes('format-2/stream');
    const {stream, release} = heldBack(golden('format-2/stream'), 0.8);
    const clip = await opener(stream);
    assert.ok(clip.availableFrames > 0 && clip.availableFrames < hashes.length);
    assert.equal(hashOf(await clip.doublePositions(0)), hashes[0]);
    await assert.rejects(async () => clip.positions(hashes.length - 1), failure('usage'));
    release();
    await clip.loaded;
    assert.equal(hashOf(await clip.doublePositions(hashes.length - 1)), hashes.at(-1));
    clip.close();
  });
}
