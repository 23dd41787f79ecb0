// Unpacks by assembly/unpack.ts, in a memory that is lent for the purpose: one of its own would reserve 10 GiB of addresses.
import { UNPACKER, UNPACKER_SHARED_FLAG_AT } from './binary.generated.js';

/** The unpacker keeps its probabilities below this. */
const INPUT = 2 ** 14;

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  // In Node, atob would take a good part of a cold start.
  if (typeof Buffer === 'function') return Buffer.from(base64, 'base64');
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** No module uses atomics, so one for shared memory differs only in a flag of its import. */
export function compileFor(
  shared: boolean,
  bytes: Uint8Array<ArrayBuffer>,
  flagAt: number,
): WebAssembly.Module {
  if (shared) bytes[flagAt] |= 2;
  return new WebAssembly.Module(bytes);
}

/** The `length` bytes that LZMA has packed. The memory must be all zeros, and is left so. For kernels, `fuse` says how to multiply and add. */
export function unpack(
  packed: Uint8Array,
  length: number,
  memory: WebAssembly.Memory,
  shared: boolean,
  fuse?: boolean,
): Uint8Array<ArrayBuffer> {
  const module = compileFor(shared, fromBase64(UNPACKER), UNPACKER_SHARED_FLAG_AT);
  const run = new WebAssembly.Instance(module, { env: { memory } }).exports as Record<
    string,
    (...args: number[]) => void
  >;
  const output = INPUT + 4 * (1 + Math.ceil(packed.length / 4));
  const bytes = new Uint8Array(memory.buffer, 0, output + length);
  bytes.set(packed, INPUT);
  run.unpack(INPUT, output, length);
  if (fuse !== undefined) run.resolveMultiplyAdds(output, length, Number(fuse));
  const unpacked = bytes.slice(output);
  bytes.fill(0);
  return unpacked;
}
