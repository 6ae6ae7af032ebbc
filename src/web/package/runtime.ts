// One instance of dynmesh.wasm, and the conventions of dynmesh.h.
import {Decompress} from 'fzstd';

import {DynmeshError, errorOfStatus} from './error.js';

type Exports = Record<string, (...values: number[]) => number> & {memory: WebAssembly.Memory};
type NumberArray = Float32Array | Float64Array | Uint32Array;
interface ArrayType<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** WebAssembly's memory can grow no further. */
export const MOST_BYTES = 2 ** 31;
const PAGE_BYTES = 2 ** 16;
/** Enough for any struct of dynmesh.h. */
const RESULT_BYTES = 128;

/** As ZSTD_decompress: the number of bytes that were written to `output`, or -1. */
function unzstd(input: Uint8Array, output: Uint8Array): number {
  let size = 0;
  try {
    new Decompress((piece) => {
      output.set(piece, size);  // It throws if the text is longer than the file said.
      size += piece.length;
    }).push(input.slice(), true);
    return size;
  } catch {
    return -1;
  }
}

/** Each growth may start a collection of the page's garbage, so there should be few. Unused pages cost nothing. */
function growAhead(memory: WebAssembly.Memory): void {
  try {
    memory.grow(Math.min(memory.buffer.byteLength, MOST_BYTES - memory.buffer.byteLength) / PAGE_BYTES);
  } catch {
    // What was needed is there already.
  }
}

export class Runtime {
  #exports!: Exports;
  #result = 0;
  #scratch = {address: 0, size: 0};

  /** Each clip has its own, so its memory goes when it does, and no file can harm another. */
  static async create(module: WebAssembly.Module): Promise<Runtime> {
    const runtime = new Runtime();
    const {exports} = await WebAssembly.instantiate(module, {
      env: {
        ZSTD_decompress: (to: number, capacity: number, from: number, size: number) =>
          unzstd(runtime.bytes(from, size), runtime.bytes(to, capacity)),
        host_pow: Math.pow,
        emscripten_notify_memory_growth: () => growAhead(runtime.#exports.memory),
      },
      wasi_snapshot_preview1: {
        proc_exit: () => {
          throw new DynmeshError('internal', 'the decoder has stopped');
        },
      },
    });
    runtime.#exports = exports as Exports;
    runtime.#exports._initialize();
    runtime.#result = runtime.allocate(RESULT_BYTES);
    return runtime;
  }

  /** The view is valid until the next call. */
  bytes(address: number, size?: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, address, size);
  }

  text(address: number): string {
    const rest = this.bytes(address);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  allocate(size: number): number {
    const address = size < MOST_BYTES ? this.#exports.malloc(Math.max(size, 1)) : 0;
    if (address === 0) throw new DynmeshError('limit', 'out of memory');
    return address;
  }

  /** Room that is valid until this is called again. */
  scratch(size: number): number {
    if (size > this.#scratch.size || this.#scratch.address === 0) {
      this.#exports.free(this.#scratch.address);
      this.#scratch = {address: 0, size: 0};
      this.#scratch = {address: this.allocate(size), size};
    }
    return this.#scratch.address;
  }

  put(bytes: Uint8Array, address = this.scratch(bytes.length)): number {
    this.bytes(address, bytes.length).set(bytes);
    return address;
  }

  /** Calls dynmesh_`name`, which cannot fail. */
  ask(name: string, ...values: number[]): number {
    return this.#exports[`dynmesh_${name}`](...values);
  }

  /** Calls dynmesh_`name`, which returns a status. */
  call(name: string, ...values: number[]): void {
    const status = this.ask(name, ...values);
    if (status !== 0) throw errorOfStatus(status, this.text(this.ask('error_message')));
  }

  /** The same for a function that gives one value or struct. The view is valid until the next call. */
  result(name: string, ...values: number[]): DataView {
    // WebAssembly ignores the size where the function takes none.
    this.call(name, ...values, this.#result, RESULT_BYTES);
    return new DataView(this.#exports.memory.buffer, this.#result, RESULT_BYTES);
  }

  /** The same for a function that gives an array. It is copied to the start of `target`, if there is one. */
  array<T extends NumberArray>(type: ArrayType<T>, name: string, values: number[], target?: T): T {
    const count = this.result(name, ...values, 0, 0).getUint32(0, true);
    if (target && target.length < count) {
      throw new DynmeshError('usage', `the array holds ${target.length} numbers, but ${count} are needed`);
    }
    const address = this.scratch(count * type.BYTES_PER_ELEMENT);
    this.call(name, ...values, address, count, 0);
    const view = new type(this.#exports.memory.buffer, address, count);
    target?.set(view);
    return (target ? target.subarray(0, count) : view.slice()) as T;
  }
}
