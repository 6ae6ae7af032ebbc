// The pointer, the keys and the view's options. The viewer in src/web shares this file.
'use strict';

/**
 * A page that has these controls.
 * @typedef {object} View
 * @property {Camera} camera
 * @property {() => void} draw
 * @property {() => void} createRenderer
 * @property {(frames: number) => void} step
 */

/** @param {View} view */
function bindView(view) {
  const on = (id, type, action) => byId(id).addEventListener(type, (event) => {
    action(event);
    view.draw();
  });
  on('canvas', 'webglcontextlost', (event) => event.preventDefault());
  on('canvas', 'webglcontextrestored', () => view.createRenderer());
  on('facets', 'change', () => {});
  on('reset', 'click', () => view.camera.reset());
  on('follow', 'change', () => {
    view.camera.follow = control('follow').checked;
    view.camera.fit();
  });
  on('up', 'change', () => {
    view.camera.up = Number(control('up').value);
    view.camera.reset();
  });
  bindKeys(view);
  bindPointer(view);
}

/** @param {View} view */
function bindKeys(view) {
  document.addEventListener('keydown', (event) => {
    if (event.target !== document.body || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === ' ') byId('play').click();
    else if (event.key === 'ArrowLeft') view.step(-1);
    else if (event.key === 'ArrowRight') view.step(1);
    else return;
    event.preventDefault();
  });
}

/** @param {View} view */
function bindPointer(view) {
  const stage = byId('stage');
  const panes = [...stage.querySelectorAll('div')].filter(({className}) => className === 'pane');
  /** @type {PointerEvent | null} */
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
    if (event.shiftKey || event.buttons > 1) view.camera.shift(dx, dy, panes[0].getBoundingClientRect());
    else view.camera.orbit(dx, dy);
    view.draw();
  });
  for (const pane of panes) {
    pane.addEventListener('wheel', (event) => {
      event.preventDefault();
      const box = pane.getBoundingClientRect();
      const pixels = event.deltaY * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
      view.camera.zoomAt(Math.exp(-pixels / 600), event.clientX - box.left, event.clientY - box.top, box);
      view.draw();
    }, {passive: false});
  }
}

/** Figure spaces keep the label's width, and so the slider's, from changing. */
function showFrameNumber(frame, lastFrame) {
  byId('frame-number').textContent = `Frame ${String(frame).padStart(String(lastFrame).length, '\u2007')}`;
}
