// Runs in a worker: holds one Clip, and answers the calls of a WorkerClip.
import {Clip} from './clip.js';
import {DynmeshError} from './error.js';
import type {Call, Reply} from './messages.js';
import {Runtime} from './runtime.js';
import type {OpenOptions} from './types.js';

const port = (Reflect.get(globalThis, 'parentPort') ?? globalThis) as MessagePort;
let clip: Clip | undefined;

async function answer({member, values}: Call): Promise<unknown> {
  if (clip) {
    const found = Reflect.get(clip, member);
    return typeof found === 'function' ? found.apply(clip, values) : found;
  }
  const [module, options, file] = values as [WebAssembly.Module, OpenOptions, Uint8Array?];
  clip = new Clip(await Runtime.create(module), options, file);
}

/** The arrays in `value` are handed over, not copied. */
function buffersIn(value: unknown): Transferable[] {
  if (ArrayBuffer.isView(value)) return [value.buffer];
  return value && typeof value === 'object' ? Object.values(value).flatMap(buffersIn) : [];
}

port.onmessage = async ({data}: MessageEvent<Call>) => {
  const reply: Reply = {id: data.id};
  try {
    reply.value = await answer(data);
  } catch (error) {
    reply.error = error instanceof DynmeshError ? {code: error.code, message: error.message} :
                                                  {code: 'internal', message: String(error)};
  }
  if (clip) reply.counts = {frameCount: clip.frameCount, availableFrames: clip.availableFrames};
  port.postMessage(reply, buffersIn(reply.value));
};
