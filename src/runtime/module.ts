import { BINARY_BYTES, PACKED, SHARED_FLAG_AT, UNPACKED_BYTES } from './binary.generated.js';
import { compileFor, fromBase64, unpack } from './unpack.js';

/** A module with one function that uses f32x4.relaxed_madd. */
// prettier-ignore
const RELAXED_PROBE = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, // header
  1, 6, 1, 96, 1, 123, 1, 123, // type: v128 → v128
  3, 2, 1, 0,
  10, 13, 1, 11, 0, 32, 0, 32, 0, 32, 0, 253, 133, 2, 11,
);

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

/** The kernels, compiled on first use: with fused multiply-adds where the runtime has them. It borrows a new memory. */
export function kernelModule(memory: WebAssembly.Memory, shared: boolean): WebAssembly.Module {
  let module = compiled[Number(shared)];
  if (!module) {
    const unpacked = unpack(fromBase64(PACKED), UNPACKED_BYTES, memory, shared);
    const bytes = unpacked.subarray(0, BINARY_BYTES);
    if (WebAssembly.validate(RELAXED_PROBE)) fuseMultiplyAdds(bytes, unpacked.subarray(BINARY_BYTES));
    module = compiled[Number(shared)] = compileFor(shared, bytes, SHARED_FLAG_AT);
  }
  return module;
}
