import {Clip} from './clip.js';
import {Runtime} from './runtime.js';
import {feed, wholeFile} from './source.js';
import {startWorker} from './start_worker.js';
import type {OpenOptions, Source, WorkerOptions} from './types.js';
import {connect, type WorkerClip} from './worker_clip.js';

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const {default: base64} = await import('generated:wasm');
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

async function moduleOf({wasm}: OpenOptions): Promise<WebAssembly.Module> {
  try {
    return wasm ?? await (compiled ??= compile());
  } catch (error) {
    compiled = undefined;  // The network may be back by the next call.
    throw error;
  }
}

/** Opens a .dmc file to decode on this thread. One that is still arriving opens once a frame can be played. */
export async function open(source: Source, options: OpenOptions = {}): Promise<Clip> {
  const file = wholeFile(source);
  const clip = new Clip(await Runtime.create(await moduleOf(options)), options, file);
  if (!file) await feed(clip, source, options);
  return clip;
}

/** The same, but the clip decodes in a worker of its own, and its methods return promises. */
export async function openInWorker(source: Source, options: WorkerOptions = {}): Promise<WorkerClip> {
  const [file, module] = [wholeFile(source), await moduleOf(options)];
  const clip = connect(await startWorker(options.workerUrl));
  try {
    // A view would be sent with all the buffer around it.
    await clip.start(module, {memory: options.memory, objects: options.objects}, file && new Uint8Array(file));
    if (!file) await feed(clip, source, options);
    await clip.measureRate();
    return clip;
  } catch (error) {
    clip.close();
    throw error;
  }
}
