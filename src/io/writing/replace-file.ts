// Writes beside a file and then renames, as the package write-file-atomic does for data that fit in one buffer.
import { randomUUID } from 'node:crypto';
import { closeSync, fchmodSync, fchownSync, fsync, openSync, rmSync, type Stats } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { FormatError } from '../file-error.js';
import type { RegularFile } from './destination.js';
import { onEarlyEnd } from './on-early-end.js';

const KEEP = -1;

/** A file under a temporary name. Unless it is published, it is gone once it is discarded or the process ends. */
export interface Draft {
  publish(): Promise<void>;
  /** To be called in any case. */
  discard(): void;
}

/** Lends `use` an open, empty file in the folder of `path`. */
async function makeDraft(
  path: string,
  mode: number,
  use: (descriptor: number) => Promise<void>,
): Promise<Draft> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  const remove = (): void => attempt(() => rmSync(temporary));
  const release = onEarlyEnd(remove);
  const discard = (): void => {
    remove();
    release();
  };
  try {
    // Synchronous, so that the file cannot appear just after a signal has had it removed.
    const descriptor = openSync(temporary, 'wx', mode);
    await use(descriptor).finally(() => closeSync(descriptor));
  } catch (error) {
    discard();
    throw error;
  }
  return { publish: () => rename(temporary, path), discard };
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
  const draft = await makeDraft(path, 0o600, () => Promise.resolve()).catch(
    ({ code }: NodeJS.ErrnoException) => {
      const cause = code === 'EACCES' ? 'permission denied' : code;
      throw new FormatError(`no file can be made in ${dirname(path)}: ${cause}`);
    },
  );
  draft.discard();
}

type Fill = (descriptor: number) => Promise<void>;

/** What `fill` writes, safely on disk, with the permissions of the file that it is to replace. */
export function draftFile({ path, existing }: RegularFile, fill: Fill): Promise<Draft> {
  // The old file may be private, so its successor is until it is complete.
  return makeDraft(path, existing ? 0o600 : 0o666, async (descriptor) => {
    await fill(descriptor);
    if (existing) copyPermissions(existing, descriptor);
    // Otherwise a power cut could leave neither version, and a network disk could report a failure too late.
    await promisify(fsync)(descriptor);
  });
}

/** Puts what `fill` writes in the file, whole or not at all. */
export async function replaceFile(file: RegularFile, fill: Fill): Promise<void> {
  const draft = await draftFile(file, fill);
  await draft.publish().finally(() => draft.discard());
}
