// Headless Chromium, and a local server for the page of scene.ts.
import {execFileSync} from 'node:child_process';
import {once} from 'node:events';
import {createServer} from 'node:http';
import {Readable} from 'node:stream';
import {fileURLToPath} from 'node:url';

import {build} from 'esbuild';
import {chromium} from 'playwright-core';

export function launch() {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], {encoding: 'utf8'}).trim();
  return chromium.launch({executablePath, args: ['--disable-gpu', '--enable-unsafe-swiftshader', '--disable-quic']});
}

/** `errors` collects what the page throws or logs as an error. WebGL reports its own as warnings. */
export async function newPage(browser, options) {
  const [page, errors] = [await browser.newPage(options), []];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => {
    if (message.type() === 'error' || message.text().includes('INVALID_')) errors.push(message.text());
  });
  return {page, errors};
}

/** `files` maps a path to bytes, or to pieces of them that come when they are ready. More may be added later. */
export async function serveScene(files) {
  const entry = fileURLToPath(new URL('scene.ts', import.meta.url));
  const {outputFiles} = await build({entryPoints: [entry], bundle: true, format: 'esm', write: false});
  const page = `<!DOCTYPE html><link rel="icon" href="data:,"><body>
                <script type="module">${outputFiles[0].text}</script>`;
  const server = createServer(({url}, response) => {
    const body = url === '/' ? page : files[url];
    response.writeHead(body ? 200 : 404, {'Content-Type': url === '/' ? 'text/html' : 'application/octet-stream'});
    if (body?.[Symbol.asyncIterator]) Readable.from(body).pipe(response);
    else response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  server.unref();
  return `http://127.0.0.1:${server.address().port}/`;
}

/** The canvas, as red, green, blue and alpha on a coarse grid, once the page has drawn what it was asked to. */
export function pixelsOf(page) {
  return page.evaluate(async () => {
    for (const wait of [requestAnimationFrame, requestAnimationFrame]) await new Promise((go) => wait(go));
    const context = new OffscreenCanvas(100, 100).getContext('2d');
    context.drawImage(document.querySelector('canvas'), 0, 0, 100, 100);
    return context.getImageData(0, 0, 100, 100).data.join();
  }).then((text) => text.split(',').map(Number));
}

/** The share of channels that differ visibly. */
export const difference = (a, b) => a.filter((value, i) => Math.abs(value - b[i]) > 6).length / a.length;
