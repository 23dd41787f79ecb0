import { RELAXED_PARTS, SHARED_FLAG_AT, SIMD_BINARY } from './binary.generated.js';

/** A module with one function that uses f32x4.relaxed_madd. */
// prettier-ignore
const RELAXED_PROBE = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, // header
  1, 6, 1, 96, 1, 123, 1, 123, // type: v128 → v128
  3, 2, 1, 0,
  10, 13, 1, 11, 0, 32, 0, 32, 0, 32, 0, 253, 133, 2, 11,
);

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node 20's atob would take a good part of a cold start.
  if (typeof Buffer === 'function') return new Uint8Array(Buffer.from(base64, 'base64'));
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** The build with fused multiply-adds, from its own bytes and ranges of the plain one. */
function relaxedBuild(plain: Uint8Array): Uint8Array<ArrayBuffer> {
  const parts = RELAXED_PARTS.map((part) =>
    typeof part === 'string' ? decode(part) : plain.subarray(part[0], part[1]),
  );
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

const compiled: (WebAssembly.Module | undefined)[] = [];

/** The kernels, compiled on first use: with fused multiply-adds where the runtime has them. */
export function kernelModule(shared: boolean): WebAssembly.Module {
  let module = compiled[Number(shared)];
  if (!module) {
    const relaxed = WebAssembly.validate(RELAXED_PROBE);
    const bytes = relaxed ? relaxedBuild(decode(SIMD_BINARY)) : decode(SIMD_BINARY);
    // The kernels use no atomics, so the build for shared memory differs in this one flag of the import.
    if (shared) bytes[SHARED_FLAG_AT[Number(relaxed)]] |= 2;
    module = compiled[Number(shared)] = new WebAssembly.Module(bytes);
  }
  return module;
}
