// The error of each frame, with a cursor that can be dragged.
'use strict';

const PLOT_MARGIN = {left: 62, right: 16, top: 10, bottom: 20};
const FRAME_LABEL_PIXELS = 70;
const PLOT_SERIES = {distance: {max: 'Maximum', rms: 'RMS'}, kg: {kg: 'KG'}};

/** The smallest of 1, 2 or 5 times a power of ten that is at least `rough`. */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

class ErrorPlot {
  constructor({plot, summary, firstFrame}, seek) {
    this.plot = plot;
    this.firstFrame = firstFrame;
    this.length = summary.frames - 1;
    this.svg = byId('plot');
    this.width = this.height = this.top = 1;
    this.staticNodes = 0;
    /** @type {[string, string][]} */
    this.series = [];
    const drag = (event) => {
      if (event.buttons !== 1) return;
      const offset = event.clientX - this.svg.getBoundingClientRect().left - PLOT_MARGIN.left;
      seek(firstFrame + (offset / this.width) * this.length);
    };
    this.svg.addEventListener('pointerdown', drag);
    this.svg.addEventListener('pointermove', drag);
  }

  x(frame) {
    return PLOT_MARGIN.left + this.width * (this.length > 0 ? (frame - this.firstFrame) / this.length : 0.5);
  }

  y(value) { return PLOT_MARGIN.top + this.height * (1 - Math.min(1, value / this.top)); }

  add(tag, attributes, text = '') {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return this.svg.appendChild(node);
  }

  /** Draws the axes and curves again, for a new size or kind. */
  layOut() {
    const box = this.svg.getBoundingClientRect();
    this.width = Math.max(1, box.width - PLOT_MARGIN.left - PLOT_MARGIN.right);
    this.height = box.height - PLOT_MARGIN.top - PLOT_MARGIN.bottom;
    this.series = Object.entries(PLOT_SERIES[control('plot-kind').value]);
    this.svg.replaceChildren();
    this.drawAxes();
    for (const [key] of this.series) this.drawCurve(key);
    this.staticNodes = this.svg.childElementCount;
  }

  drawAxes() {
    const values = this.series.flatMap(([key]) => this.plot.points.map((point) => point[key]));
    const highest = Math.max(0, ...values.filter(Number.isFinite)) || 1;
    const step = roundStep(highest / 5);
    const lines = Math.ceil(highest / step);
    this.top = lines * step;
    for (let line = 0; line <= lines; ++line) {
      const y = Math.round(this.y(line * step)) + 0.5;
      this.add('path', {class: 'grid', d: `M${PLOT_MARGIN.left},${y}h${this.width}`});
      this.add('text', {x: PLOT_MARGIN.left - 8, y: y + 4, 'text-anchor': 'end'}, formatNumber(line * step));
    }
    const frameStep = roundStep(Math.max(1, (this.length * FRAME_LABEL_PIXELS) / this.width));
    for (let frame = this.firstFrame; frame <= this.firstFrame + this.length; frame += frameStep) {
      this.add('text', {x: this.x(frame), y: this.y(0) + 16, 'text-anchor': 'middle'}, String(frame));
    }
  }

  drawCurve(key) {
    const [{points, span}, first] = [this.plot, this.firstFrame];
    const path = points.map((point, i) => `${this.x(first + i * span)},${this.y(point[key])}`).join('L');
    this.add('path', {class: `area ${key}`, d: `M${this.x(first)},${this.y(0)}L${path}V${this.y(0)}`});
    this.add('path', {class: `curve ${key}`, d: `M${path}`});
  }

  showFrame({index, error}) {
    while (this.svg.childElementCount > this.staticNodes) this.svg.lastChild?.remove();
    this.add('path', {class: 'cursor', d: `M${this.x(index)},${PLOT_MARGIN.top}v${this.height}`});
    for (const [key] of this.series) {
      this.add('circle', {class: key, cx: this.x(index), cy: this.y(error[key]), r: 3.5});
    }
    byId('plot-legend').replaceChildren(
      ...this.series.map(([key, name]) => element('span', key, `${name} ${formatNumber(error[key])}`)));
  }
}
