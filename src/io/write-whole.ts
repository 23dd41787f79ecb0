import { write } from 'node:fs';
import { open } from 'node:fs/promises';
import { extname } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { createGzip } from 'node:zlib';
import { asFileError } from './file-error.js';
import { findDestination, STANDARD_ERROR, STANDARD_OUTPUT, type Destination } from './writing/destination.js';
import { checkFolderTakesFiles, replaceFile } from './writing/replace-file.js';

export type Chunks = Iterable<string | Uint8Array>;

/** Node takes less than 2 GiB in one write, and a signal is acted on only once a write has ended. */
const MAX_WRITE_BYTES = 2 ** 24;

/** The extension that names the format, before any `.gz`. */
export const extensionOf = (path: string): string => extname(path.toLowerCase().replace(/\.gz$/, ''));

const failureAt = (path: string, error: unknown): unknown =>
  asFileError(path === '-' ? '<stdout>' : path || "''", error);

/**
 * Fails early, so that a destination that cannot be written does not cost a long computation.
 * @throws FileError
 */
export async function checkDestination(path: string): Promise<Destination> {
  try {
    const destination = await findDestination(path);
    if (destination.kind === 'file') await checkFolderTakesFiles(destination.path);
    return destination;
  } catch (error) {
    throw failureAt(path, error);
  }
}

async function writeChunk(descriptor: number, chunk: string | Uint8Array): Promise<void> {
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  for (let at = 0; at < bytes.length;) {
    try {
      at += (await promisify(write)(descriptor, bytes.subarray(at, at + MAX_WRITE_BYTES))).bytesWritten;
    } catch (error) {
      // A full pipe refuses rather than waits, once Node has used it for the console.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      await sleep(1);
    }
  }
}

/** Writes after all that the program has printed so far. A reader that stops early, such as `head`, is no failure. */
async function afterConsole(stream: NodeJS.WriteStream, writeData: () => Promise<void>): Promise<void> {
  if (stream.writableLength > 0) await new Promise((flushed) => stream.write('', flushed));
  await writeData().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

async function writeTo(destination: Destination, fill: (descriptor: number) => Promise<void>): Promise<void> {
  if (destination.kind === 'file') return replaceFile(destination, fill);
  if (destination.kind === 'stream') {
    const stream = await open(destination.path, 'a');
    return fill(stream.fd).finally(() => stream.close());
  }
  const { descriptor } = destination;
  if (descriptor !== STANDARD_OUTPUT && descriptor !== STANDARD_ERROR) return fill(descriptor);
  return afterConsole(descriptor === STANDARD_OUTPUT ? process.stdout : process.stderr, () =>
    fill(descriptor),
  );
}

/** Writes the chunks to a descriptor, gzipped if `path` ends in `.gz`. */
export function filling(path: string, chunks: Chunks): (descriptor: number) => Promise<void> {
  return (descriptor) => {
    const drain = async (source: Chunks | AsyncIterable<Uint8Array>): Promise<void> => {
      for await (const chunk of source) await writeChunk(descriptor, chunk);
    };
    return /\.gz$/i.test(path) ? pipeline(Readable.from(chunks), createGzip(), drain) : drain(chunks);
  };
}

/**
 * Writes a file whole or not at all, gzipped if its name ends in `.gz`. Standard output, which is `-`, and any other
 * descriptor, pipe or device is added to instead.
 * @throws FileError
 */
export async function writeWhole(path: string, chunks: Chunks): Promise<void> {
  try {
    await writeTo(await findDestination(path), filling(path, chunks));
  } catch (error) {
    throw failureAt(path, error);
  }
}
