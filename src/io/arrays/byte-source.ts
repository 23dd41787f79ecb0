import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';

export interface ByteSource {
  /** Enough of the start to tell the format by. `chunks` includes it. */
  head: Buffer;
  chunks: AsyncIterable<Buffer>;
}

const HEAD_BYTES = 8;
const CHUNK_BYTES = 2 ** 16;

/** Looks ahead without seeking, so that pipes work too. */
async function peek(stream: AsyncIterable<Buffer>): Promise<ByteSource> {
  const iterator = stream[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* replay(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, chunks: replay() };
}

/** The bytes of a file, or of standard input for `-`, with gzip undone. */
export async function openBytes(path: string): Promise<ByteSource> {
  const source = await peek(
    path === '-' ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES }),
  );
  if (source.head[0] !== 0x1f || source.head[1] !== 0x8b) return source;
  // A failure reaches the reader through the last stream, so the callback has nothing to do.
  return peek(
    pipeline(Readable.from(source.chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined),
  );
}

export async function allBytes({ chunks }: ByteSource): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}
