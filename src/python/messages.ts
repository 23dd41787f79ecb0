// What passes through the pipes; python/ldg_multigrid/_messages.py is the other end.
//
// A message is MAGIC, the length of its JSON, that JSON, and then the bytes of each array that it mentions, in order.
// In the JSON, an array is { $array: type, length }, and a number that is not finite is { $number: text }.
import { readSync } from 'node:fs';
import type { MatrixOptions, MatrixSystem } from '../index.js';

export type Call =
  | { call: 'create'; system: MatrixSystem; options: MatrixOptions; showsProgress: boolean }
  | { call: 'update'; system: MatrixSystem }
  | { call: 'solve'; columns: Float64Array[]; guesses: Float64Array[] }
  | { call: 'precondition'; r: Float64Array }
  | { call: 'describe' };

/** Ids count up. A reply bears that of its request, and a cancellation that of the request to end. */
export type Request = (Call | { call: 'cancel' }) & { id: number };

const MAGIC = 'LDGM';
const PREFIX_BYTES = 8;
/** Node takes less than 2 GiB in one read. */
const MAX_READ_BYTES = 2 ** 30;
const ARRAYS = { float64: Float64Array, int32: Int32Array, int64: BigInt64Array };

type Placeholder = { $array?: keyof typeof ARRAYS; length: number; $number?: string } | null;

function readBytes(descriptor: number, count: number): ArrayBuffer {
  const buffer = new ArrayBuffer(count);
  for (let at = 0; at < count;) {
    const read = readSync(descriptor, new Uint8Array(buffer, at, Math.min(count - at, MAX_READ_BYTES)));
    if (read === 0) throw Object.assign(new Error('the pipe is closed'), { code: 'EOF' });
    at += read;
  }
  return buffer;
}

/** Waits for a request, and reads its arrays straight into `buffers`. */
export function readRequest(descriptor: number): { request: Request; buffers: ArrayBuffer[] } {
  const length = Buffer.from(readBytes(descriptor, PREFIX_BYTES)).readUInt32LE(MAGIC.length);
  const buffers: ArrayBuffer[] = [];
  const request = JSON.parse(
    Buffer.from(readBytes(descriptor, length)).toString(),
    (_, value: Placeholder) => {
      if (!value?.$array) return value?.$number ? Number(value.$number) : value;
      const List = ARRAYS[value.$array];
      buffers.push(readBytes(descriptor, value.length * List.BYTES_PER_ELEMENT));
      return new List(buffers.at(-1)!);
    },
  ) as Request;
  return { request, buffers };
}

export function encodeReply(reply: object): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const json = JSON.stringify(reply, (_, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!(value instanceof Float64Array)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { $array: 'float64', length: value.length };
  });
  const head = Buffer.from(MAGIC.padEnd(PREFIX_BYTES) + json);
  head.writeUInt32LE(head.length - PREFIX_BYTES, MAGIC.length);
  return [head, ...arrays];
}
