import { strToU8 } from 'fflate';

/** Text as UTF-8, and typed arrays as they lie in memory, which is little-endian wherever WebAssembly runs. */
export function joinBytes(parts: readonly (string | ArrayBufferView)[]): Uint8Array<ArrayBuffer> {
  const pieces = parts.map((part) =>
    typeof part === 'string'
      ? strToU8(part) // Unlike TextEncoder, it exists under jsdom too.
      : new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
  );
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}
