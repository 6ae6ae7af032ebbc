// The three.js loader: its objects in Node.js, and its pictures in Chromium.
import assert from 'node:assert/strict';
import {mkdir} from 'node:fs/promises';
import {after, before, test} from 'node:test';
import {fileURLToPath} from 'node:url';

import {open} from 'dynmesh';
import {DMCLoader} from 'dynmesh/three';

import {difference, launch, newPage, pixelsOf, serveScene} from './browser.js';
import {golden, heldBack} from './golden.js';

const screenshots = fileURLToPath(new URL('../screenshots', import.meta.url));
const files = {};
let browser, page, errors;

before(async () => {
  browser = await launch();
  ({page, errors} = await newPage(browser, {viewport: {width: 320, height: 320}}));
  await page.goto(await serveScene(files));
  await mkdir(screenshots, {recursive: true});
});
after(() => browser.close());

const act = (name, value) => page.evaluate(([action, argument]) => globalThis[action](argument), [name, value]);

async function plainPicture(clip, frame) {
  const {positions, normals, indices} = clip.drawing(frame);
  await act('showPlain', {positions: [...positions], normals: [...normals], triangles: [...indices.triangles]});
  return pixelsOf(page);
}

for (const name of ['format-2/pca-clusters', 'format-2/changing-lossless']) {
  test(`Chromium shows the right frames of ${name}`, async () => {
    const clip = await open(files[`/${name}`] = golden(name));
    await act('load', `/${name}`);
    for (const frame of [clip.frameCount - 1, 0, clip.frameCount >> 1]) {
      await act('show', frame);
      const shown = await pixelsOf(page);
      await page.screenshot({path: `${screenshots}/${name.replace('/', '-')}-${frame}.png`});
      assert.equal(difference(shown, await plainPicture(clip, frame)), 0);
      assert.ok(difference(shown, await plainPicture(clip, frame > 0 ? frame - 1 : 1)) > 0.005);
    }
    assert.deepEqual(errors, []);
  });
}

test('a download plays as far as it has come, waits there, and loops once it is whole', async () => {
  const {frameCount} = await open(golden('format-2/stream'));
  const {stream, release} = heldBack(golden('format-2/stream'), 0.8);
  files['/slow'] = stream;
  await act('load', '/slow');
  assert.ok(Math.abs((await act('play', 0.5)).frame - 0.5) < 1e-6);
  const waiting = await act('play', 1000);
  assert.ok(waiting.frame > 0.5 && waiting.frame < waiting.available && waiting.available < frameCount);
  release();
  await act('loaded');
  await act('show', frameCount - 1);
  assert.ok(Math.abs((await act('play', 2.5)).frame - 1.5) < 1e-6);
  assert.deepEqual(errors, []);
  await assert.rejects(act('load', '/missing'), /status 404/);
});

test('the mesh has the UVs and the materials of the file', async () => {
  const file = golden('format-2/materials');
  const [clip, mesh] = [await open(file), await new DMCLoader().parseAsync(file)];
  await mesh.seek(1);
  const {position, uv} = mesh.geometry.attributes;
  const through = ({array, itemSize}, rows) =>
    [...rows].flatMap((row) => [...array.subarray(itemSize * row, itemSize * (row + 1))]);
  const corners = clip.indices(1, 'triangles', 'corners');
  assert.deepEqual(through(position, mesh.geometry.index.array),
                   through({array: clip.positions(1, 'corners'), itemSize: 3}, corners));
  assert.deepEqual(through(uv, mesh.geometry.index.array),
                   through({array: clip.uvs(1, 'corners'), itemSize: 2}, corners));
  assert.ok(uv.array.some((value) => value !== 0));
  assert.deepEqual(mesh.parts.map(({object, texture}) => [object, texture]), [['left', 'red.png'], ['right', '']]);
  const drawn = mesh.geometry.groups.map(({start, materialIndex}) => {
    const {name, color, opacity} = mesh.material[materialIndex];
    return [start, name, ...color.toArray(), opacity];
  });
  const redIndices = clip.elements().sizes.slice(0, 8).reduce((sum, size) => sum + 3 * (size - 2), 0);
  assert.deepEqual(drawn, [[0, 'red', 1, 0, 0, 1], [redIndices, 'glass', 0, 0.5, 1, 0.25]]);
  mesh.dispose();
});

test('lines are drawn by a child', async () => {
  const mesh = await new DMCLoader().parseAsync(golden('format-2/hair'));
  assert.deepEqual([mesh.lines.visible, mesh.points.visible], [true, false]);
  assert.deepEqual(mesh.lines.geometry.index.array, await mesh.clip.indices(0, 'lines'));
  mesh.dispose();
});
