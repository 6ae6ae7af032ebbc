// Brings the bytes of any Source to a clip.
import {DynmeshError} from './error.js';
import type {OpenOptions, Source} from './types.js';

interface Receiver {
  readonly availableFrames: number;
  loaded: Promise<void>;
  append(bytes: Uint8Array): void | Promise<void>;
  endInput(): void | Promise<void>;
}

/** Undefined unless `source` is a whole file in memory. */
export function wholeFile(source: Source): Uint8Array | undefined {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  return source instanceof ArrayBuffer ? new Uint8Array(source) : undefined;
}

/** Not every browser can iterate over a stream itself. */
async function* piecesOf(stream: ReadableStream<Uint8Array>): AsyncIterable<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});  // A stream that has failed says so again here.
  }
}

async function start(source: Source): Promise<{pieces: AsyncIterable<Uint8Array>; total: number}> {
  if (typeof source === 'string' || source instanceof URL || source instanceof Request) source = await fetch(source);
  if (source instanceof Response) {
    if (!source.ok || !source.body) throw new DynmeshError('io', `cannot fetch ${source.url}: status ${source.status}`);
    return {pieces: piecesOf(source.body), total: Number(source.headers.get('Content-Length'))};
  }
  if (source instanceof Blob) return {pieces: piecesOf(source.stream()), total: source.size};
  if (source instanceof ReadableStream) return {pieces: piecesOf(source), total: 0};
  if (source && typeof source === 'object' && Symbol.asyncIterator in source) return {pieces: source, total: 0};
  throw new DynmeshError('usage', 'a clip is opened from bytes, a Blob, a Response, a stream or a URL');
}

/** Resolves as soon as a frame can be played. `clip.loaded` tells how the rest went. */
export function feed(clip: Receiver, source: Source, {onProgress}: OpenOptions): Promise<void> {
  return new Promise((playable, fail) => {
    const receive = async () => {
      const {pieces, total} = await start(source);
      let loaded = 0;
      for await (const piece of pieces) {
        if (!(piece instanceof Uint8Array)) throw new DynmeshError('usage', 'a stream must give bytes');
        await clip.append(piece);
        loaded += piece.length;
        onProgress?.(loaded, total);
        if (clip.availableFrames > 0) playable();
      }
      await clip.endInput();
    };
    clip.loaded = receive();
    clip.loaded.then(playable, fail);
  });
}
