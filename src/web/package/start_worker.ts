import type {Channel} from './messages.js';

function browserChannel(worker: Worker): Channel {
  return {
    send: (call) => worker.postMessage(call),
    listen(onReply, onFailure) {
      worker.onmessage = ({data}) => onReply(data);
      worker.onerror = ({message}) => onFailure(message ?? 'it cannot be started');
      worker.onmessageerror = () => onFailure('a reply cannot be read');
    },
    setBusy() {},
    close: () => worker.terminate(),
  };
}

async function nodeChannel(source: string): Promise<Channel> {
  const name = 'node:worker_threads';  // In a variable, so that bundlers for the browser leave it alone.
  const threads = await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  const program = `import {parentPort} from '${name}'; globalThis.parentPort = parentPort; ${source}`;
  const worker = new threads.Worker(new URL(`data:text/javascript,${encodeURIComponent(program)}`), {execArgv: []});
  return {
    send: (call) => worker.postMessage(call),
    listen(onReply, onFailure) {
      worker.on('message', onReply).on('error', ({message}: Error) => onFailure(message));
    },
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    close: () => worker.terminate(),
  };
}

let blobUrl: string | undefined;

export async function startWorker(url?: string | URL): Promise<Channel> {
  const inBrowser = typeof Worker !== 'undefined';
  if (inBrowser && url) return browserChannel(new Worker(url));
  const {default: source} = await import('generated:worker');
  if (!inBrowser) return nodeChannel(source);
  blobUrl ??= URL.createObjectURL(new Blob([source], {type: 'text/javascript'}));
  return browserChannel(new Worker(blobUrl));
}
