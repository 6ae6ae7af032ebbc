// What passes between a WorkerClip and its worker.
import type {ErrorCode} from './error.js';

export interface Call {
  id: number;
  /** A member of Clip, or `start`. */
  member: string;
  values: unknown[];
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: {code: ErrorCode; message: string};
  counts?: {frameCount: number; availableFrames: number};
}

/** A worker, in a browser or in Node.js. */
export interface Channel {
  send(call: Call): void;
  listen(onReply: (reply: Reply) => void, onFailure: (message: string) => void): void;
  /** Node.js ends when all that is left are workers that are not busy. */
  setBusy(busy: boolean): void;
  close(): void;
}
