// Ties one clip at a time to the report's camera, controls and renderer.
import {openInWorker, Playback, type WorkerClip} from '../package/index.js';
import {Picture} from './picture.js';

/** The camera frames the poses at these shares of the clip, as far as they decode within FRAMING_MILLISECONDS. */
const FRAMED_SHARES = [0, 0.5, 1, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875];
const FRAMING_MILLISECONDS = 1000;
/** A page that was hidden goes on from where it was. */
const LONGEST_TICK_SECONDS = 0.25;

async function frameCamera(clip: WorkerClip): Promise<Camera> {
  const outlines = [outlineOf(await clip.positions(0))];
  const deadline = performance.now() + FRAMING_MILLISECONDS;
  for (const share of FRAMED_SHARES.slice(1)) {
    if (performance.now() > deadline) break;
    // A damaged frame is reported when the play head reaches it.
    const positions = await clip.positions(Math.round(share * (clip.availableFrames - 1))).catch(() => []);
    outlines.push(outlineOf(positions));
  }
  return new Camera(outlines);
}

export class Viewer {
  camera = new Camera([outlineOf([])]);
  #renderer: Renderer | null = null;
  #picture = new Picture();
  #playback?: Playback;
  #file?: File;
  #drawPending = false;

  constructor() {
    this.createRenderer();
    bindView(this);
    byId('play').addEventListener('click', () => this.#setPlaying(Boolean(this.#playback?.paused)));
    byId('scrub').addEventListener('input', () => this.#seek(Number(control('scrub').value)));
    new ResizeObserver(() => this.draw()).observe(byId('stage'));
    this.#tick(performance.now(), performance.now());
  }

  createRenderer(): void {
    this.#renderer = Renderer.create();
  }

  /** Never fails: what goes wrong is shown on the page. */
  async open(file: File): Promise<void> {
    this.#reset(file);
    let clip: WorkerClip | undefined;
    try {
      clip = await openInWorker(file);
      // A local file arrives quickly. If it is cut off, the frames before the cut still play.
      await clip.loaded.catch((error) => this.#report(file, error));
      const camera = await frameCamera(clip);
      if (file !== this.#file) return clip.close();
      await this.#start(clip, camera);
    } catch (error) {
      clip?.close();
      this.#report(file, error);
    }
  }

  step(frames: number): void {
    this.#seek(Math.floor(this.#playback?.frame ?? 0) + frames);
  }

  /** Requests that arrive together make one picture. */
  draw(): void {
    if (this.#drawPending) return;
    this.#drawPending = true;
    requestAnimationFrame(() => {
      this.#drawPending = false;
      const [{mesh, positions, normals, tints, outline}, renderer] = [this.#picture, this.#renderer];
      if (!renderer) return;
      renderer.setMesh(mesh);
      renderer.begin(this.camera, control('facets').checked);
      renderer.setShape({positions: this.camera.normalise(positions, outline), normals, tints});
      renderer.draw(byId('view-pane'), false);
    });
  }

  #reset(file: File): void {
    this.#playback?.close();
    this.#playback = undefined;
    this.#picture = new Picture();
    this.#file = file;
    document.title = `${file.name} - dynmesh viewer`;
    byId('name').textContent = file.name;
    byId('dimensions').textContent = byId('frame-number').textContent = '';
    byId('problem').hidden = true;
    Object.assign(byId('prompt'), {hidden: false, textContent: 'Decoding…'});
    control('play').disabled = control('scrub').disabled = true;
    this.draw();
  }

  async #start(clip: WorkerClip, camera: Camera): Promise<void> {
    this.camera = camera;
    camera.up = Number(control('up').value);
    camera.reset();
    control('follow').checked = camera.follow;
    control('scrub').max = String(clip.availableFrames - 1);
    control('play').disabled = control('scrub').disabled = clip.availableFrames === 1;
    const playback = this.#playback = new Playback(clip, (drawing) => {
      this.#picture.update(drawing);
      this.#showLabels(playback);
      this.draw();
    });
    this.#setPlaying(clip.availableFrames > 1);
    await playback.seek(0);
  }

  #showLabels({clip, frame, paused}: Playback): void {
    byId('prompt').hidden = true;
    if (!paused) control('scrub').value = String(Math.floor(frame));
    showFrameNumber(Math.floor(frame), clip.availableFrames - 1);
    byId('dimensions').textContent = [
      plural(this.#picture.vertexCount, 'vertex', 'vertices'),
      `${plural(clip.availableFrames, 'frame', 'frames')} at ${formatNumber(clip.frameRate)} fps`,
      formatBytes(this.#file?.size),
    ].join(' · ');
  }

  #setPlaying(playing: boolean): void {
    if (this.#playback) this.#playback.paused = !playing;
    byId('play').textContent = playing ? 'Pause' : 'Play';
  }

  #seek(frame: number): void {
    if (!this.#playback) return;
    this.#setPlaying(false);
    const within = Math.max(0, Math.min(this.#playback.clip.availableFrames - 1, frame));
    control('scrub').value = String(within);
    this.#playback.seek(within).catch((error) => this.#report(this.#file, error));
  }

  #tick(before: number, now: number): void {
    requestAnimationFrame((next) => this.#tick(now, next));
    if (!this.#playback) return;
    this.#playback.timeScale = Number(control('speed').value);
    this.#playback.update(Math.max(0, Math.min((now - before) / 1000, LONGEST_TICK_SECONDS))).catch((error) => {
      this.#setPlaying(false);
      this.#report(this.#file, error);
    });
  }

  #report(file: File | undefined, error: unknown): void {
    if (file !== this.#file) return;
    const textContent = `${file?.name}: ${error instanceof Error ? error.message : error}`;
    Object.assign(byId('problem'), {hidden: false, textContent});
    byId('prompt').textContent = 'Drop another .dmc file here.';
  }
}
