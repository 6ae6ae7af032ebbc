// usage: node src/web/build.js VERSION
// Lays out the npm package in build-web/package, around build-web/wasm/dynmesh.wasm.
import {copyFile, cp, mkdir, readFile, rm, writeFile} from 'node:fs/promises';
import {fileURLToPath} from 'node:url';
import {gzipSync} from 'node:zlib';

import {build} from 'esbuild';

import {sortFunctions} from './wasm/sort_functions.js';

const inRepository = (/** @type {string} */ path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const text = (/** @type {string} */ path) => readFile(inRepository(path), 'utf8');
const output = inRepository('build-web/package');

/**
 * Supplies the modules that package/generated.d.ts declares.
 * @param {Record<string, string>} texts
 * @returns {import('esbuild').Plugin}
 */
function generated(texts) {
  return {
    name: 'generated',
    setup(bundler) {
      bundler.onResolve({filter: /^generated:/}, ({path}) => ({path: path.split(':')[1], namespace: 'generated'}));
      bundler.onLoad({filter: /./, namespace: 'generated'}, ({path}) => ({contents: texts[path], loader: 'text'}));
    },
  };
}

/**
 * One script with all that it imports.
 * @param {string} entry
 * @param {import('esbuild').Plugin[]} plugins
 */
async function script(entry, plugins = []) {
  const {outputFiles} = await build(
      {entryPoints: [inRepository(entry)], bundle: true, minify: true, target: 'es2022', write: false, plugins});
  return outputFiles[0].text;
}

/**
 * The viewer's page with its style sheets and scripts inside it, so that it opens from a file.
 * @param {string} program Stands in for main.ts.
 * @param {string} licences
 */
async function viewer(program, licences) {
  let page = await text('src/web/viewer/index.html');
  const links = page.matchAll(/<link rel="stylesheet" href="(.+?)">|<script src="(.+?)"><\/script>/g);
  for (const [tag, sheet, source] of links) {
    const content = source === 'main.ts' ? program : await text(`src/web/viewer/${sheet ?? source}`);
    page = page.replace(tag, () => (sheet ? `<style>\n${content}</style>` : `<script>\n${content}</script>`));
  }
  return `${page}<!--\n${licences}-->\n`;
}

const wasm = await sortFunctions(inRepository('build-web/wasm/dynmesh.wasm'));
const worker = await script('src/web/package/worker.ts');
const plugins = [generated({wasm: gzipSync(wasm, {level: 9}).toString('base64'), worker})];
const licences =
    (await Promise.all(['LICENSE', 'src/web/third-party.txt', 'node_modules/fzstd/LICENSE'].map(text))).join('\n');

await rm(output, {recursive: true, force: true});
await mkdir(output);
await build({
  entryPoints: {index: inRepository('src/web/package/index.ts'), three: inRepository('src/web/package/three/index.ts')},
  outdir: output, bundle: true, splitting: true, format: 'esm', target: 'es2022', external: ['three'], plugins,
});
const manifest = {name: '', version: process.argv[2], ...JSON.parse(await text('src/web/package.json'))};
await Promise.all([
  writeFile(`${output}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`),
  writeFile(`${output}/dynmesh.wasm`, wasm),
  writeFile(`${output}/worker.js`, worker),
  writeFile(`${output}/LICENSE`, licences),
  writeFile(`${output}/viewer.html`, await viewer(await script('src/web/viewer/main.ts', plugins), licences)),
  copyFile(inRepository('docs/web.md'), `${output}/README.md`),
  cp(inRepository('build-web/types/package'), `${output}/types`, {recursive: true}),
]);
