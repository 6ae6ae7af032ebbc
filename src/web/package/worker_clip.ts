import type {Clip} from './clip.js';
import {DynmeshError} from './error.js';
import type {Channel, Reply} from './messages.js';
import type {OpenOptions} from './types.js';

const METHODS = [
  'frameAt', 'info', 'positions', 'doublePositions', 'normals', 'uvs', 'colors', 'indices', 'faces', 'elements',
  'parts', 'attributes', 'attribute', 'drawing',
] as const;

type Promised = {
  [Name in typeof METHODS[number]]: (...values: Parameters<Clip[Name]>) => Promise<ReturnType<Clip[Name]>>;
};

/** A Clip that decodes in a worker. Its methods return promises, and arrays are always new ones. */
export type WorkerClip = Promised & Pick<Clip, 'frameCount' | 'availableFrames' | 'frameRate' | 'loaded' | 'close'>;

/** @internal */
export class Connection {
  frameCount = 0;
  availableFrames = 0;
  frameRate = 0;
  loaded = Promise.resolve();
  readonly #channel: Channel;
  readonly #waiting = new Map<number, {resolve(value: unknown): void; reject(error: Error): void}>();
  #nextId = 0;
  #ended?: DynmeshError;

  constructor(channel: Channel) {
    this.#channel = channel;
    channel.listen((reply) => this.#receive(reply),
                   (message) => this.#end(new DynmeshError('internal', `the worker has failed: ${message}`)));
  }

  call(member: string, ...values: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      this.#channel.send({id: this.#nextId, member, values});
      this.#waiting.set(this.#nextId++, {resolve, reject});
      this.#channel.setBusy(true);
    });
  }

  async start(module: WebAssembly.Module, options: OpenOptions, file?: Uint8Array): Promise<void> {
    await this.call('start', module, options, file);
  }

  async append(bytes: Uint8Array): Promise<void> {
    const before = this.availableFrames;
    await this.call('append', new Uint8Array(bytes));
    // One frame alone does not tell the rate of frames that have times.
    if (before === 1 && this.availableFrames > 1) await this.measureRate();
  }

  async endInput(): Promise<void> {
    await this.call('endInput');
  }

  async measureRate(): Promise<void> {
    this.frameRate = await this.call('frameRate') as number;
  }

  close(): void {
    this.#end(new DynmeshError('usage', 'the clip is closed'));
  }

  #receive({id, value, error, counts}: Reply): void {
    Object.assign(this, counts);
    const caller = this.#waiting.get(id);
    this.#waiting.delete(id);
    this.#channel.setBusy(this.#waiting.size > 0);
    if (error) caller?.reject(new DynmeshError(error.code, error.message));
    else caller?.resolve(value);
  }

  #end(reason: DynmeshError): void {
    this.#ended ??= reason;
    this.#channel.close();
    for (const caller of this.#waiting.values()) caller.reject(reason);
    this.#waiting.clear();
  }
}

/** @internal */
export function connect(channel: Channel): Connection & WorkerClip {
  const connection = new Connection(channel);
  const methods = METHODS.map((name) => [name, (...values: unknown[]) => connection.call(name, ...values)]);
  return Object.assign(connection, Object.fromEntries(methods) as Promised);
}
