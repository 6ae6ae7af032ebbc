// The viewer's page, opened from a file with the network off.
import assert from 'node:assert/strict';
import {after, afterEach, before, test} from 'node:test';

import {difference, launch, newPage, pixelsOf} from './browser.js';
import {golden} from './golden.js';

let browser, page, errors;

before(async () => {
  browser = await launch();
  ({page, errors} = await newPage(browser, {viewport: {width: 640, height: 480}, offline: true}));
  await page.goto(new URL('node_modules/dynmesh/viewer.html', import.meta.url).href);
});
after(() => browser.close());
afterEach(() => assert.deepEqual(errors, []));

function drop(name, bytes) {
  return page.evaluate(([fileName, values]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(values)], fileName));
    document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
  }, [name, [...bytes]]);
}

const waitForText = (selector, hasText) => page.locator(selector, {hasText}).waitFor();

async function scrubTo(frame) {
  await page.fill('#scrub', String(frame));
  await waitForText('#frame-number', new RegExp(`\\s${frame}$`));
  await page.waitForTimeout(100);  // A frame that was on its way may have had the same number.
  return pixelsOf(page);
}

test('a dropped file plays, scrubs and orbits', async () => {
  await drop('<b>sheet</b>.dmc', golden('format-2/pca-clusters'));
  await waitForText('#frame-number', /[1-9]/);
  assert.equal(await page.textContent('#name'), '<b>sheet</b>.dmc');
  const [first, other, again] = [await scrubTo(0), await scrubTo(3), await scrubTo(0)];
  assert.equal(await page.textContent('#play'), 'Play');
  assert.ok(difference(first, other) > 0.01);
  assert.equal(difference(first, again), 0);

  await page.mouse.move(300, 200);
  await page.mouse.down();
  await page.mouse.move(380, 230);
  await page.mouse.up();
  assert.ok(difference(first, await pixelsOf(page)) > 0.05);
  await page.click('#reset');
  assert.equal(difference(first, await pixelsOf(page)), 0);
});

test('a bad file is named with its fault, and what there is of a cut one plays', async () => {
  await drop('notes.txt', new TextEncoder().encode('This is no animation at all.'));
  await waitForText('#problem', /^notes\.txt: .*\.dmc/);
  assert.ok((await pixelsOf(page)).every((value) => value === 0));
  const file = golden('format-2/stream');
  await drop('cut.dmc', file.subarray(0, 0.8 * file.length));
  await waitForText('#problem', /^cut\.dmc: /);
  await waitForText('#frame-number', /[1-9]/);
});
