import { BINARY_BYTES, PACKED, SHARED_FLAG_AT, UNPACKED_BYTES } from './binary.generated.js';
import { unpackLzma } from './lzma.js';

/** A module with one function that uses f32x4.relaxed_madd. */
// prettier-ignore
const RELAXED_PROBE = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, // header
  1, 6, 1, 96, 1, 123, 1, 123, // type: v128 → v128
  3, 2, 1, 0,
  10, 13, 1, 11, 0, 32, 0, 32, 0, 32, 0, 253, 133, 2, 11,
);

function fromBase64(base64: string): Uint8Array {
  // In Node, atob would take a good part of a cold start.
  if (typeof Buffer === 'function') return Buffer.from(base64, 'base64');
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

const NOP = 0x01;
/** The byte after the SIMD prefix, for f32x4 and f64x2. */
const ADD = [0xe4, 0xf0];
const RELAXED_MADD = [0x85, 0x87];

/** Turns each `a b mul c add` into `a b c relaxed_madd`, in the same bytes. */
function fuseMultiplyAdds(bytes: Uint8Array, gaps: Uint8Array): void {
  for (let index = 0, at = 0; index < gaps.length; index += 2) {
    at += gaps[index] + 256 * gaps[index + 1];
    const lanes = ADD.indexOf(bytes[at + 1]);
    if (lanes < 0) bytes[at] = bytes[at + 1] = bytes[at + 2] = NOP;
    else {
      bytes[at + 1] = RELAXED_MADD[lanes];
      bytes[at + 2] = 2;
    }
  }
}

const compiled: (WebAssembly.Module | undefined)[] = [];

/** The kernels, compiled on first use: with fused multiply-adds where the runtime has them. */
export function kernelModule(shared: boolean): WebAssembly.Module {
  let module = compiled[Number(shared)];
  if (!module) {
    const unpacked = unpackLzma(fromBase64(PACKED), UNPACKED_BYTES);
    const bytes = unpacked.subarray(0, BINARY_BYTES);
    if (WebAssembly.validate(RELAXED_PROBE)) fuseMultiplyAdds(bytes, unpacked.subarray(BINARY_BYTES));
    // The kernels use no atomics, so the build for shared memory differs in this one flag of the import.
    if (shared) bytes[SHARED_FLAG_AT] |= 2;
    module = compiled[Number(shared)] = new WebAssembly.Module(bytes);
  }
  return module;
}
