// Writes beside a file and then renames, as the package write-file-atomic does for data that fit in one buffer.
import { randomUUID } from 'node:crypto';
import { closeSync, fchmodSync, fchownSync, fsync, openSync, rmSync, type Stats } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { FormatError } from '../file-error.js';
import { onEarlyEnd } from './on-early-end.js';

const KEEP = -1;

/** Lends an open, empty file in the folder of `path`. It is gone afterwards, however `use` or the process ends. */
async function withTemporaryFile(
  path: string,
  mode: number,
  use: (descriptor: number, temporary: string) => Promise<void>,
): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  const remove = (): void => attempt(() => rmSync(temporary));
  const release = onEarlyEnd(remove);
  let descriptor: number | undefined;
  try {
    // Synchronous, so that the file cannot appear just after a signal has had it removed.
    descriptor = openSync(temporary, 'wx', mode);
    await use(descriptor, temporary);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    remove();
    release();
  }
}

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // The caller can do without it.
  }
}

/** As far as the user may, and the file system can. */
function copyPermissions({ uid, gid, mode }: Stats, descriptor: number): void {
  attempt(() => fchownSync(descriptor, KEEP, gid));
  attempt(() => fchownSync(descriptor, uid, KEEP));
  attempt(() => fchmodSync(descriptor, mode & 0o7777));
}

/** Tries it, since permissions do not tell of read-only mounts, quotas or network file systems. */
export async function checkFolderTakesFiles(path: string): Promise<void> {
  await withTemporaryFile(path, 0o600, () => Promise.resolve()).catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === 'EACCES' ? 'permission denied' : code;
    throw new FormatError(`no file can be made in ${dirname(path)}: ${cause}`);
  });
}

/** Puts what `fill` writes at `path`, whole or not at all, with the permissions of the file that was there. */
export function replaceFile(
  { path, existing }: { path: string; existing?: Stats },
  fill: (descriptor: number) => Promise<void>,
): Promise<void> {
  // The old file may be private, so its successor is until it is complete.
  return withTemporaryFile(path, existing ? 0o600 : 0o666, async (descriptor, temporary) => {
    await fill(descriptor);
    if (existing) copyPermissions(existing, descriptor);
    // Otherwise a power cut could leave neither version, and a network disk could report a failure too late.
    await promisify(fsync)(descriptor);
    await rename(temporary, path);
  });
}
