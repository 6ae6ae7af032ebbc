// Ties the controls to the camera, the renderer and the plot, and starts the page.
'use strict';

const FRAMES_PER_SECOND = 24;
/** A thinly sampled sequence plays faster than life rather than as a slide show. */
const LEAST_PICTURES_PER_SECOND = 6;

class Player {
  constructor(report) {
    this.report = report;
    this.position = 0;
    this.playing = false;
    this.animation = 0;
    this.camera = new Camera(report.snapshots.map(({outline}) => outline));
    this.camera.reset();
    this.plot = new ErrorPlot(report, (frame) => this.seekFrame(frame));
    this.createRenderer();
    this.fillControls();
    this.bindControls();
    this.layOut();
    new ResizeObserver(() => this.layOut()).observe(byId('stage'));
  }

  createRenderer() { this.renderer = Renderer.create(); }

  fillControls() {
    const {snapshots} = this.report;
    control('scrub').max = String(snapshots.length - 1);
    control('scrub').disabled = control('play').disabled = snapshots.length === 1;
    control('follow').checked = this.camera.follow;
    const stops = HEAT_COLOURS.map((rgb) => `rgb(${rgb})`);
    byId('scale-bar').style.background = `linear-gradient(90deg, ${stops})`;
    // A fixed width keeps the slider from changing length under the pointer.
    const longest = Math.max(...snapshots.map(({name}) => name.length));
    byId('frame-name').style.flex = `0 1 ${Math.min(longest + 1, 40)}ch`;
    byId('frame-name').hidden = longest === 0;
  }

  bindControls() {
    bindView(this);
    const on = (id, type, action) => byId(id).addEventListener(type, () => {
      action();
      this.draw();
    });
    on('play', 'click', () => this.setPlaying(!this.playing));
    on('scrub', 'input', () => this.seek(Number(control('scrub').value)));
    on('worst', 'click', () => this.seekFrame(this.report.summary.worstFrame));
    on('plot-kind', 'change', () => this.plot.layOut());
    for (const id of ['magnify', 'scale']) on(id, 'change', () => {});
  }

  setPlaying(playing) {
    this.playing = playing;
    byId('play').textContent = playing ? 'Pause' : 'Play';
    cancelAnimationFrame(this.animation);
    if (!playing) return;
    const rate = Math.max(FRAMES_PER_SECOND / this.report.stride, LEAST_PICTURES_PER_SECOND);
    const [first, start] = [this.position, performance.now()];
    const advance = () => {
      const seconds = (performance.now() - start) / 1000;
      const position = Math.floor(first + rate * seconds) % this.report.snapshots.length;
      if (position !== this.position) {
        this.position = position;
        this.draw();
      }
      this.animation = requestAnimationFrame(advance);
    };
    advance();
  }

  /** `position` counts snapshots. */
  seek(position) {
    this.setPlaying(false);
    this.position = Math.max(0, Math.min(this.report.snapshots.length - 1, position));
    this.draw();
  }

  step(snapshots) { this.seek(this.position + snapshots); }

  seekFrame(frame) {
    const gaps = this.report.snapshots.map(({index}) => Math.abs(index - frame));
    this.seek(gaps.indexOf(Math.min(...gaps)));
  }

  layOut() {
    this.plot.layOut();
    this.draw();
  }

  /** Requests that arrive together make one picture. */
  draw() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      const snapshot = this.report.snapshots[this.position];
      const top = (control('scale').value === 'frame' ? snapshot : this.report.summary).error.max;
      const magnify = Number(control('magnify').value);
      this.drawLabels(snapshot, top, magnify);
      this.drawMarker(snapshot);
      this.plot.showFrame(snapshot);
      if (this.renderer) this.drawPanes(this.renderer, snapshot, top, magnify);
    });
  }

  drawLabels({index, name}, top, magnify) {
    control('scrub').value = String(this.position);
    showFrameNumber(index, this.report.snapshots.at(-1).index);
    byId('frame-name').textContent = byId('frame-name').title = name;
    byId('magnified').textContent = magnify > 1 ? `error ×${magnify}` : '';
    const ticks = [0, top / 2, top].map((value) => element('span', '', formatNumber(value)));
    byId('scale-ticks').replaceChildren(...ticks);
  }

  drawMarker(snapshot) {
    const [marker, {max}] = [byId('worst-marker'), snapshot.error];
    byId('worst-label').textContent =
      max > 0 ? `Ringed: vertex ${snapshot.worstVertex}, off by ${formatNumber(max)}` : 'This frame is exact';
    marker.hidden = max === 0 || !this.renderer;
    const point = this.camera.normalise(snapshot.worstPosition, snapshot.outline);
    const [x, y] = this.camera.project(point, byId('error-pane').getBoundingClientRect());
    Object.assign(marker.style, {left: `${x}px`, top: `${y}px`});
  }

  drawPanes(renderer, snapshot, top, magnify) {
    const {camera} = this;
    const [original, errors] = [snapshot.positions, snapshot.errors].map(unpackVectors);
    const heat = new Float32Array(errors.length / 3).map(
      (_, i) => Math.hypot(errors[3 * i], errors[3 * i + 1], errors[3 * i + 2]) / (top || 1));
    const decoded = original.map((value, i) => value + magnify * errors[i]);
    renderer.setMesh(snapshot.mesh);
    renderer.begin(camera, control('facets').checked);
    renderer.setShape({positions: camera.normalise(original, snapshot.outline), heat});
    renderer.draw(byId('original-pane'), false);
    renderer.draw(byId('error-pane'), true);
    renderer.setShape({positions: camera.normalise(decoded, snapshot.outline), heat});
    renderer.draw(byId('decoded-pane'), false);
  }
}

const report = loadReport();
showSummary(report);
new Player(report);
