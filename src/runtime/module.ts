import { BINARY_BYTES, PACKED, SHARED_FLAG_AT } from './binary.generated.js';
import { compileFor, fromBase64, unpack } from './unpack.js';

/** A module with one function that uses f32x4.relaxed_madd. */
// prettier-ignore
const RELAXED_PROBE = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, // header
  1, 6, 1, 96, 1, 123, 1, 123, // type: v128 → v128
  3, 2, 1, 0,
  10, 13, 1, 11, 0, 32, 0, 32, 0, 32, 0, 253, 133, 2, 11,
);

const compiled: (WebAssembly.Module | undefined)[] = [];

/** The kernels, compiled on first use: with fused multiply-adds where the runtime has them. It borrows a new memory. */
export function kernelModule(memory: WebAssembly.Memory, shared: boolean): WebAssembly.Module {
  let module = compiled[Number(shared)];
  if (!module) {
    const bytes = unpack(
      fromBase64(PACKED),
      BINARY_BYTES,
      memory,
      shared,
      WebAssembly.validate(RELAXED_PROBE),
    );
    module = compiled[Number(shared)] = compileFor(shared, bytes, SHARED_FLAG_AT);
  }
  return module;
}
