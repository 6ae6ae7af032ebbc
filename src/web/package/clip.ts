import {DynmeshError} from './error.js';
import {MOST_BYTES, type Runtime} from './runtime.js';
import {readAttribute, readFrameInfo, readPart} from './structs.js';
import type {Attribute, Drawing, Elements, FrameInfo, OpenOptions, Part, Primitive, Rows} from './types.js';

// The constants of dynmesh.h. Those in a list are its indices.
const ROWS: Rows[] = ['vertices', 'corners', 'split'];
const PRIMITIVES: Primitive[] = ['triangles', 'lines', 'points'];
const OPTIONS = {memory: 1, threads: 2, object: 200};

/** WebAssembly would wrap a number that is out of range, and read a missing one as frame 0. */
function checked(frame: number): number {
  if (typeof frame === 'number' && frame >= 0 && frame < 2 ** 31) return frame;
  throw new DynmeshError('usage', `there is no frame ${frame}`);
}

/**
 * Gives any frame in any order, decoding on the caller's thread. Frames count from 0. Positions and normals
 * between two frames are interpolated, or held if the faces change there. Failures throw a DynmeshError.
 */
export class Clip {
  #runtime: Runtime | null;
  readonly #player: number;
  /** Settles once the whole file has arrived, and rejects if it is cut off. */
  loaded: Promise<void> = Promise.resolve();

  /** @internal With no `file`, it is yet to arrive. */
  constructor(runtime: Runtime, {memory = MOST_BYTES, objects = []}: OpenOptions, file?: Uint8Array) {
    this.#runtime = runtime;
    const options = runtime.result('options_create').getUint32(0, true);
    runtime.call('options_set', options, OPTIONS.memory, Math.min(memory, MOST_BYTES));
    runtime.call('options_set', options, OPTIONS.threads, 1);
    for (const glob of objects) {
      runtime.call('options_set_text', options, OPTIONS.object, runtime.put(new TextEncoder().encode(`${glob}\0`)));
    }
    const opened = file ?
        runtime.result('player_open_memory', runtime.put(file, runtime.allocate(file.length)), file.length, options) :
        runtime.result('player_open_stream', options);
    this.#player = opened.getUint32(0, true);
    runtime.ask('options_destroy', options);
  }

  /** While a file arrives that does not declare its length, this is `availableFrames`. */
  get frameCount(): number {
    return this.#open.ask('player_frame_count', this.#player) || this.availableFrames;
  }

  /** Frames below this have arrived. */
  get availableFrames(): number {
    return this.#open.ask('player_available_frames', this.#player);
  }

  /** Frames per second. Where frames have times of their own, it is that of the first two. */
  get frameRate(): number {
    return this.#open.result('player_frame_rate', this.#player).getFloat64(0, true);
  }

  /** The frame, with a fraction, that plays at `seconds`, or else the first or the last that is available. */
  frameAt(seconds: number): number {
    return this.#open.result('player_frame_at', this.#player, seconds).getFloat64(0, true);
  }

  info(frame = 0): FrameInfo {
    return readFrameInfo(this.#open.result('player_frame_info', this.#player, checked(frame)));
  }

  /** x, y and z of each row, in a new array or at the start of `target`. */
  positions(frame: number, rows: Rows = 'vertices', target?: Float32Array): Float32Array {
    return this.#floats('player_positions', frame, rows, target);
  }

  /** The same in double precision, for a clip that lies far from the origin. */
  doublePositions(frame: number, rows: Rows = 'vertices'): Float64Array {
    const values = [this.#player, checked(frame), ROWS.indexOf(rows)];
    return this.#open.array<Float64Array>(Float64Array, 'player_positions_double', values);
  }

  /** x, y and z of each row, of unit length: the stored normals, or else rebuilt from the positions. */
  normals(frame: number, rows: Rows = 'vertices', target?: Float32Array): Float32Array {
    return this.#floats('player_normals', frame, rows, target);
  }

  /** u and v of each row, with v upwards. A row that has none gets 0. */
  uvs(frame = 0, rows: Rows = 'vertices'): Float32Array {
    return this.#floats('player_uvs', frame, rows);
  }

  /** Linear red, green, blue and alpha of each row. They are white where the file has none. */
  colors(frame = 0, rows: Rows = 'vertices'): Float32Array {
    return this.#floats('player_colours', frame, rows);
  }

  /** Three rows for each triangle, two for each line segment or one for each point. */
  indices(frame = 0, primitive: Primitive = 'triangles', rows: Rows = 'vertices'): Uint32Array {
    const values = [this.#player, checked(frame), PRIMITIVES.indexOf(primitive), ROWS.indexOf(rows)];
    return this.#open.array<Uint32Array>(Uint32Array, 'player_indices', values);
  }

  /** Three vertices for each triangle. */
  faces(frame = 0): Uint32Array {
    return this.indices(frame);
  }

  elements(frame = 0): Elements {
    const [kinds, sizes, corners] = [0, 1, 2].map(
        (table) => this.#open.array<Uint32Array>(Uint32Array, 'player_table', [this.#player, checked(frame), table]));
    return {kinds, sizes, corners};
  }

  parts(frame = 0): Part[] {
    return this.#list('player_part', frame, readPart);
  }

  attributes(frame = 0): Attribute[] {
    return this.#list('player_attribute', frame, readAttribute);
  }

  /** The values of one of `attributes`. */
  attribute(frame: number, name: string, rows: Rows = 'vertices'): Float64Array {
    const index = this.attributes(frame).findIndex((attribute) => attribute.name === name);
    if (index < 0) throw new DynmeshError('usage', `frame ${frame} has no attribute '${name}'`);
    const values = [this.#player, frame, index, ROWS.indexOf(rows)];
    return this.#open.array<Float64Array>(Float64Array, 'player_attribute_values', values);
  }

  /** `shown` is the `info` of the drawing that the renderer has now. */
  drawing(frame: number, shown?: FrameInfo): Drawing {
    const info = this.info(frame);
    const drawing: Drawing = {info, positions: this.positions(frame, 'split'), normals: this.normals(frame, 'split')};
    if (info.run !== shown?.run) {
      const [triangles, lines, points] = PRIMITIVES.map((primitive) => this.indices(frame, primitive, 'split'));
      drawing.indices = {triangles, lines, points};
    }
    if (drawing.indices || info.revision !== shown?.revision) {
      drawing.surface = {
        uvs: info.hasUvs ? this.uvs(frame, 'split') : null,
        colors: info.hasColors ? this.colors(frame, 'split') : null,
        parts: this.parts(frame),
      };
    }
    return drawing;
  }

  /** Lets go of the decoder's memory, and ends a download at its next piece. */
  close(): void {
    this.#runtime = null;
  }

  /** @internal */
  append(bytes: Uint8Array): void {
    this.#open.call('player_append', this.#player, this.#open.put(bytes), bytes.length);
  }

  /** @internal */
  endInput(): void {
    this.#open.call('player_end_input', this.#player);
  }

  get #open(): Runtime {
    if (!this.#runtime) throw new DynmeshError('usage', 'the clip is closed');
    return this.#runtime;
  }

  #floats(name: string, frame: number, rows: Rows, target?: Float32Array): Float32Array {
    const values = [this.#player, checked(frame), ROWS.indexOf(rows)];
    return this.#open.array<Float32Array>(Float32Array, name, values, target);
  }

  #list<T>(name: string, frame: number, read: (view: DataView, runtime: Runtime) => T): T[] {
    const length = this.#open.result(`${name}_count`, this.#player, checked(frame)).getUint32(0, true);
    return Array.from({length}, (_, index) => read(this.#open.result(name, this.#player, frame, index), this.#open));
  }
}
