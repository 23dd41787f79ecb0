import { createReadStream } from 'node:fs';
import { pipeline, Readable, type Transform } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { asFileError } from './file-error.js';

export const CHUNK_BYTES = 2 ** 16;
const GZIP_MAGIC = '\x1f\x8b';

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** Bytes, taken from the front as they are needed. It looks ahead without seeking, so that pipes work too. */
export class ByteSource {
  private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  private ahead: Buffer = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The next bytes, which stay to be taken. There are fewer than `count` only at the end. */
  async peek(count: number): Promise<Buffer> {
    const parts = this.ahead.length > 0 ? [this.ahead] : [];
    for (let length = this.ahead.length; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    this.ahead = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.ahead.subarray(0, count);
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.ahead = this.ahead.subarray(bytes.length);
    return bytes;
  }

  async startsWith(magic: string): Promise<boolean> {
    return (await this.peek(magic.length)).toString('latin1') === magic;
  }

  /** Takes all that is left. */
  async *rest(): AsyncGenerator<Buffer> {
    while ((await this.peek(1)).length > 0) yield await this.take(this.ahead.length);
  }

  /** Runs `read`, and then lets go of the file or decompressor behind this source, however much is left. */
  async closeAfter<Result>(read: (source: ByteSource) => Promise<Result>): Promise<Result> {
    try {
      return await read(this);
    } finally {
      await this.chunks.return?.();
    }
  }
}

/** Decompresses no further than is read, so that a small file cannot fill the memory. */
export function decompressed(chunks: Chunks, decompressor: Transform): AsyncIterable<Buffer> {
  // A failure reaches the reader through the last stream, so the callback has nothing to do.
  return pipeline(Readable.from(chunks), decompressor, () => undefined);
}

export const nameOf = (path: string): string => (path === '-' ? '<stdin>' : path);

/**
 * Runs `read` on the bytes of a file, or of standard input for `-`, with gzip undone.
 * @throws FileError
 */
export async function withBytes<Result>(
  path: string,
  read: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  try {
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    return await new ByteSource(stream).closeAfter(async (file) => {
      if (!(await file.startsWith(GZIP_MAGIC))) return read(file);
      const inflated = decompressed(file.rest(), createGunzip({ chunkSize: CHUNK_BYTES }));
      // An open pipe would keep the decompressor waiting for more, and the refusal with it.
      return new ByteSource(inflated).closeAfter(read).finally(() => stream.destroy());
    });
  } catch (error) {
    throw asFileError(nameOf(path), error);
  }
}
