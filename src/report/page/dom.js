// Elements and numbers as text. The viewer in src/web shares this file.
'use strict';

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** An input, a select or a button. */
const control = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));

function element(tag, className = '', ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const formatCount = (count) => count.toLocaleString('en');
const plural = (count, one, many) => `${formatCount(count)} ${count === 1 ? one : many}`;

/** Three significant digits. */
function formatNumber(value) {
  if (value === Infinity) return '∞';
  const rounded = Number(value.toPrecision(3));
  const plain = rounded === 0 || (rounded >= 1e-4 && rounded < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace('+', '');
}

function formatBytes(bytes) {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  let unit = 0;
  for (; bytes >= 999.5 && unit < units.length - 1; ++unit) bytes /= 1000;
  return `${formatNumber(bytes)} ${units[unit]}`;
}
