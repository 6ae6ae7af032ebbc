// Gzip looks back only 32 kB, and a template's instances lie all over the module. Sorting the short functions by
// their instructions brings them together, which makes the download about 3 % smaller.
import {execFileSync} from 'node:child_process';
import {readFile, writeFile} from 'node:fs/promises';

/** A function of more lines than this has more in common with its neighbours, and stays among them. */
const SHORT_LINES = 180;
const FEATURES = ['simd', 'bulk-memory', 'nontrapping-float-to-int', 'sign-ext', 'exception-handling']
  .map((feature) => `--enable-${feature}`);

/**
 * Debian 12's Binaryen prints a delegate to the caller as a depth, which it then misreads. It does take this name.
 * @param {string} text
 */
function readable(text) {
  const isOld = /version 108\b/.test(execFileSync('wasm-opt', ['--version'], {encoding: 'utf8'}));
  return isOld ? text.replace(/\(delegate \d+\)/g, () => '(delegate $__binaryen_delegate_caller_target)') : text;
}

/**
 * The module in the file `path` with its functions in order, by way of Binaryen's text.
 * @param {string} path
 */
export async function sortFunctions(path) {
  const [textPath, sortedPath] = [`${path}.wat`, `${path}.sorted`];
  execFileSync('wasm-dis', [...FEATURES, path, '-o', textPath]);
  const text = readable(await readFile(textPath, 'utf8'));
  const end = text.lastIndexOf('\n)');
  const [head, ...functions] = text.slice(0, end).split(/(?=\n \(func )/);
  const isShort = (/** @type {string} */ source) => source.split('\n').length <= SHORT_LINES;
  const short = functions.filter(isShort).map((source) => ({source, shape: source.replace(/[\d\s]+/g, '')}))
    .sort((a, b) => Number(a.shape > b.shape) - Number(a.shape < b.shape)).map(({source}) => source);
  const long = functions.filter((source) => !isShort(source));
  await writeFile(textPath, [head, ...short, ...long, text.slice(end)].join(''));
  execFileSync('wasm-opt', [...FEATURES, '--generate-stack-ir', '--optimize-stack-ir', textPath, '-o', sortedPath]);
  return readFile(sortedPath);
}
