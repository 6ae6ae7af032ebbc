import type {Drawing, FrameInfo} from './types.js';
import type {WorkerClip} from './worker_clip.js';

/** Time that passes while a frame is being decoded is made up for, up to this many seconds. Beyond that the clip
 * slows down, since skipping ahead would only give the decoder more to do. */
const MOST_LAG = 0.25;

/** A play head for any renderer. It asks the worker for one frame at a time, and hands each to `show`. */
export class Playback {
  paused = false;
  loop = true;
  timeScale = 1;
  /** If it is false, playing shows whole frames only. */
  interpolate = true;

  readonly #show: (drawing: Drawing) => void;
  #frame = 0;
  #info?: FrameInfo;
  #time = 0;
  #startTime?: number;
  #lag = 0;
  #arriving = true;
  #closed = false;
  #work: Promise<unknown> = Promise.resolve();
  #jobs = 0;
  #latestSeek = 0;

  constructor(readonly clip: WorkerClip, show: (drawing: Drawing) => void) {
    this.#show = show;
    const arrived = () => (this.#arriving = false);
    clip.loaded.then(arrived, arrived);
  }

  /** The frame that is shown, with a fraction. */
  get frame(): number {
    return this.#frame;
  }

  /** Resolves once `frame` is shown. Of several seeks that wait, only the last is decoded. */
  seek(frame: number): Promise<void> {
    const ticket = ++this.#latestSeek;
    return this.#queue(async () => {
      if (ticket !== this.#latestSeek) return;
      const {time} = await this.#go(frame);
      const fraction = frame % 1;
      const next = fraction > 0 && frame + 1 < this.clip.availableFrames ? await this.clip.info(frame + 1) : {time};
      this.#time = time + fraction * (next.time - time);
      this.#lag = 0;
    });
  }

  /** Plays on by `seconds`. It need not be awaited: the frame is shown when the worker has decoded it. */
  update(seconds: number): Promise<void> {
    if (this.paused) return Promise.resolve();
    if (this.#jobs > 0) {
      this.#lag = Math.min(this.#lag + seconds, MOST_LAG);
      return Promise.resolve();
    }
    const step = (this.#lag + seconds) * this.timeScale;
    this.#lag = 0;
    return this.#queue(() => this.#advance(step).catch((error) => {
      this.paused = true;  // So that a damaged frame is reported once.
      throw error;
    }));
  }

  /** Closes the clip. Seeks and updates that are under way then resolve without showing anything. */
  close(): void {
    this.#closed = true;
    this.clip.close();
  }

  #queue(job: () => Promise<void>): Promise<void> {
    ++this.#jobs;
    const done = this.#work.then(job).finally(() => --this.#jobs).catch((error) => {
      if (!this.#closed) throw error;
    });
    this.#work = done.catch(() => {});
    return done;
  }

  async #advance(step: number): Promise<void> {
    const {clip} = this;
    const start = this.#startTime ??= (await clip.info(0)).time;
    let time = (this.#info ? this.#time : start) + step;
    let frame = await clip.frameAt(time);
    const last = clip.availableFrames - 1;
    if (frame >= last || time < start) {
      // In a loop the last frame lasts as long as any other. Until more has arrived, it is held.
      const end = (await clip.info(last)).time;
      const length = Math.max(end - start, 0) + 1 / clip.frameRate;
      time = this.loop && !this.#arriving ? start + ((time - start) % length + length) % length :
                                            Math.max(start, Math.min(time, end));
      frame = await clip.frameAt(time);
    }
    this.#time = time;
    if (!this.interpolate) frame = Math.floor(frame);
    if (frame !== this.#frame || !this.#info) await this.#go(frame);
  }

  async #go(frame: number): Promise<FrameInfo> {
    const drawing = await this.clip.drawing(frame, this.#info);
    this.#frame = frame;
    this.#info = drawing.info;
    this.#show(drawing);
    return drawing.info;
  }
}
