export type {Clip} from './clip.js';
export {DynmeshError} from './error.js';
export {open, openInWorker} from './open.js';
export {Playback} from './playback.js';
export type * from './types.js';
export type {WorkerClip} from './worker_clip.js';
