import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { asFileError, FileError } from './file-error.js';

export type Chunks = Iterable<string | Uint8Array>;

/** The extension that names the format, before any `.gz`. */
export const extensionOf = (path: string): string => extname(path.toLowerCase().replace(/\.gz$/, ''));

/** Fails early, so that a mistyped destination does not cost a long computation. */
export async function checkDestination(path: string): Promise<void> {
  const isDirectory = (at: string): Promise<boolean> =>
    stat(at).then(
      (found) => found.isDirectory(),
      () => false,
    );
  if (await isDirectory(path)) throw new FileError(path, [{ message: 'this is a directory, not a file' }]);
  if (!(await isDirectory(dirname(path))))
    throw new FileError(path, [{ message: `there is no directory ${dirname(path)}` }]);
}

/**
 * Writes a file whole or not at all, gzipped if its name ends in `.gz`.
 * @throws FileError
 */
export async function writeWhole(path: string, chunks: Chunks): Promise<void> {
  await checkDestination(path);
  const write = (to: string): Promise<void> =>
    /\.gz$/i.test(path)
      ? pipeline(Readable.from(chunks), createGzip(), createWriteStream(to))
      : pipeline(Readable.from(chunks), createWriteStream(to));
  // A rename would replace a link, a pipe or a device instead of writing to it.
  const target = await realpath(path).catch(() => path);
  const existing = await stat(path).catch(() => undefined);
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  try {
    if (existing && !existing.isFile()) return await write(path);
    await write(temporary);
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw asFileError(path, error);
  }
}
