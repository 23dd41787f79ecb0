import { inflateSync } from 'node:zlib';
import { FormatError } from '../file-error.js';

/** Undoes zlib's deflate and verifies its checksum. It stops at `mostBytes`, so that a small file cannot fill the memory. */
export function inflated(bytes: Uint8Array, mostBytes: number): Uint8Array {
  try {
    return inflateSync(bytes, { maxOutputLength: mostBytes });
  } catch (error) {
    const isTooLong = (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE';
    throw new FormatError(
      `the compressed data are damaged: ${isTooLong ? 'they hold more than the header says' : (error as Error).message}`,
    );
  }
}
