export type ErrorCode = 'bad_input' | 'damaged' | 'newer_format' | 'limit' | 'io' | 'usage' | 'internal';

/** In the order of the statuses of dynmesh.h, from 1. */
const CODES: ErrorCode[] = ['bad_input', 'damaged', 'newer_format', 'limit', 'io', 'usage'];

export class DynmeshError extends Error {
  override name = 'DynmeshError';

  constructor(readonly code: ErrorCode, message: string) {
    super(message);
  }
}

export function errorOfStatus(status: number, message: string): DynmeshError {
  return new DynmeshError(CODES[status - 1] ?? 'internal', message);
}
