// Ties the controls to the camera, the renderer and the plot, and starts the page.
'use strict';

const FRAMES_PER_SECOND = 24;
/** A thinly sampled sequence plays faster than life rather than as a slide show. */
const LEAST_PICTURES_PER_SECOND = 6;

class Player {
  constructor(report) {
    this.report = report;
    this.position = 0;
    const visible = report.snapshots.filter(({mesh}) => mesh.vertices > 0);
    this.camera = new Camera(visible.length > 0 ? visible : report.snapshots);
    this.camera.reset();
    this.plot = new ErrorPlot(report, (frame) => this.seekFrame(frame));
    this.createRenderer();
    this.fillControls();
    this.bindControls();
    this.bindPointer();
    this.layOut();
    new ResizeObserver(() => this.layOut()).observe(byId('stage'));
  }

  createRenderer() {
    // Keeping the buffer lets users print or save the picture.
    const gl = byId('canvas').getContext('webgl2', {preserveDrawingBuffer: true});
    byId('no-webgl').hidden = Boolean(gl);
    this.renderer = gl && new Renderer(gl);
  }

  fillControls() {
    const {snapshots} = this.report;
    byId('scrub').max = snapshots.length - 1;
    byId('scrub').disabled = byId('play').disabled = snapshots.length === 1;
    byId('follow').checked = this.camera.follow;
    const stops = HEAT_COLOURS.map((rgb) => `rgb(${rgb})`);
    byId('scale-bar').style.background = `linear-gradient(90deg, ${stops})`;
    // A fixed width keeps the slider from changing length under the pointer.
    const longest = Math.max(...snapshots.map(({name}) => name.length));
    byId('frame-name').style.flex = `0 1 ${Math.min(longest + 1, 40)}ch`;
    byId('frame-name').hidden = longest === 0;
  }

  bindControls() {
    const on = (id, type, action) => byId(id).addEventListener(type, (event) => {
      action(event);
      this.draw();
    });
    on('play', 'click', () => this.setPlaying(!this.playing));
    on('scrub', 'input', () => this.seek(Number(byId('scrub').value)));
    on('worst', 'click', () => this.seekFrame(this.report.summary.worstFrame));
    on('reset', 'click', () => this.camera.reset());
    on('plot-kind', 'change', () => this.plot.layOut());
    on('canvas', 'webglcontextlost', (event) => event.preventDefault());
    on('canvas', 'webglcontextrestored', () => this.createRenderer());
    for (const id of ['magnify', 'scale', 'facets']) on(id, 'change', () => {});
    on('follow', 'change', () => {
      this.camera.follow = byId('follow').checked;
      this.camera.fit();
    });
    on('up', 'change', () => {
      this.camera.up = Number(byId('up').value);
      this.camera.reset();
    });
    document.addEventListener('keydown', (event) => this.onKey(event));
  }

  onKey(event) {
    if (event.target !== document.body || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === ' ') byId('play').click();
    else if (event.key === 'ArrowLeft') this.seek(this.position - 1);
    else if (event.key === 'ArrowRight') this.seek(this.position + 1);
    else return;
    event.preventDefault();
  }

  bindPointer() {
    const stage = byId('stage');
    let last = null;
    stage.addEventListener('contextmenu', (event) => event.preventDefault());
    stage.addEventListener('pointerdown', (event) => {
      stage.setPointerCapture(event.pointerId);
      last = event;
    });
    stage.addEventListener('lostpointercapture', () => { last = null; });
    stage.addEventListener('pointermove', (event) => {
      if (last?.pointerId !== event.pointerId) return;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      const pane = byId('error-pane').getBoundingClientRect();
      if (event.shiftKey || event.buttons > 1) this.camera.shift(dx, dy, pane);
      else this.camera.orbit(dx, dy);
      this.draw();
    });
    for (const pane of stage.querySelectorAll('.pane')) {
      pane.addEventListener('wheel', (event) => {
        event.preventDefault();
        const box = pane.getBoundingClientRect();
        const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
        this.camera.zoomAt(Math.exp(-pixels / 600), event.clientX - box.left, event.clientY - box.top, box);
        this.draw();
      }, {passive: false});
    }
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
      const top = (byId('scale').value === 'frame' ? snapshot : this.report.summary).error.max;
      const magnify = Number(byId('magnify').value);
      this.drawLabels(snapshot, top, magnify);
      this.drawMarker(snapshot);
      this.plot.showFrame(snapshot);
      if (this.renderer) this.drawPanes(snapshot, top, magnify);
    });
  }

  drawLabels({index, name}, top, magnify) {
    const digits = String(this.report.snapshots.at(-1).index).length;
    const figureSpace = '\u2007';
    byId('scrub').value = this.position;
    byId('frame-number').textContent = `Frame ${String(index).padStart(digits, figureSpace)}`;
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
    const point = this.camera.normalise(snapshot.worstPosition, snapshot);
    const [x, y] = this.camera.project(point, byId('error-pane').getBoundingClientRect());
    Object.assign(marker.style, {left: `${x}px`, top: `${y}px`});
  }

  drawPanes(snapshot, top, magnify) {
    const {camera, renderer} = this;
    const [original, errors] = [snapshot.positions, snapshot.errors].map(unpackVectors);
    const heat = new Float32Array(errors.length / 3).map(
      (_, i) => Math.hypot(errors[3 * i], errors[3 * i + 1], errors[3 * i + 2]) / (top || 1));
    const decoded = original.map((value, i) => value + magnify * errors[i]);
    renderer.setMesh(snapshot.mesh);
    renderer.begin(camera, byId('facets').checked);
    renderer.setShape(camera.normalise(original, snapshot), heat);
    renderer.draw(byId('original-pane'), false);
    renderer.draw(byId('error-pane'), true);
    renderer.setShape(camera.normalise(decoded, snapshot), heat);
    renderer.draw(byId('decoded-pane'), false);
  }
}

const report = loadReport();
showSummary(report);
new Player(report);
