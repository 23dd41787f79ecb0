// A TIFF's directories may lie anywhere in it, and must be seen before a large one is read.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { ByteSource } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { MAX_DECODED_BYTES } from './voxels.js';

export interface RandomAccess {
  readonly size: number;
  /** A copy that fills its own buffer. It is shorter than `length` only at the end of the file. */
  read(offset: number, length: number): Uint8Array<ArrayBuffer>;
}

const MAGIC_BYTES = 4;

function onDisk(descriptor: number, size: number): RandomAccess {
  return {
    size,
    read(offset: number, length: number): Uint8Array<ArrayBuffer> {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      for (let at = 0; at < bytes.length;) {
        const count = readSync(descriptor, bytes, at, bytes.length - at, offset + at);
        if (count === 0) throw new FormatError('the file shrank while it was read');
        at += count;
      }
      return bytes;
    },
  };
}

async function inMemory(source: ByteSource): Promise<RandomAccess> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.rest()) {
    size += chunk.length;
    if (size > MAX_DECODED_BYTES)
      throw new FormatError('the limit for a gzipped or piped TIFF is 1 GiB; save it as a plain file');
    chunks.push(chunk);
  }
  const whole = Buffer.concat(chunks);
  return { size, read: (offset, length) => new Uint8Array(whole.subarray(offset, offset + length)) };
}

/** Runs `read` on the file behind `source`, or on a copy in memory if that is gzipped or a pipe. */
export async function withRandomAccess<Result>(
  path: string,
  source: ByteSource,
  read: (file: RandomAccess) => Promise<Result>,
): Promise<Result> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile()) {
    const descriptor = openSync(path, 'r');
    try {
      const file = onDisk(descriptor, stats.size);
      const isPlain = (await source.peek(MAGIC_BYTES)).equals(file.read(0, MAGIC_BYTES));
      if (isPlain) return await read(file);
    } finally {
      closeSync(descriptor);
    }
  }
  return read(await inMemory(source));
}
