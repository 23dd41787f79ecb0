// What a path to write to really leads to, and whether it may be written.
import { constants, fstatSync, writeSync, type Stats } from 'node:fs';
import { access, readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { FormatError } from '../file-error.js';

/** New, or to be replaced. `path` is free of links. */
export interface RegularFile {
  path: string;
  existing?: Stats;
}

export type Destination =
  | ({ kind: 'file' } & RegularFile)
  /** Something that this process already has open, such as standard output. */
  | { kind: 'descriptor'; descriptor: number }
  /** A pipe, a device, or what another process has open. It can only be added to. */
  | { kind: 'stream'; path: string };

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;
/** Where macOS and Linux list the descriptors of a process. */
const DESCRIPTOR_FOLDER = /^(?:\/dev|(\/proc\/\d+)(?:\/task\/\d+)?)\/fd$/;
const ANYONE_MAY_WRITE = 0o222;
const STICKY = 0o1000;

/** Undefined if there is nothing at the path. */
export function statIfPresent(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
    throw error;
  });
}

function openDescriptor(descriptor: number): Destination {
  try {
    // An empty write tests the descriptor, but to a socket it might be a message.
    if (!fstatSync(descriptor).isSocket()) writeSync(descriptor, new Uint8Array(0));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOSPC') throw error;
    throw new FormatError(`descriptor ${descriptor} is not open for writing`);
  }
  return { kind: 'descriptor', descriptor };
}

/** A rename ignores the permissions of the file that it replaces, and has a rule of its own. */
async function checkReplaceable(path: string, existing: Stats): Promise<void> {
  if (!(existing.mode & ANYONE_MAY_WRITE)) throw new FormatError('the file is read-only');
  await access(path, constants.W_OK);
  const folder = await stat(dirname(path));
  if (folder.mode & STICKY && ![0, folder.uid, existing.uid].includes(process.geteuid?.() ?? 0))
    throw new FormatError(`the file is another user's, and in ${dirname(path)} only they may replace it`);
}

/**
 * Follows links one at a time, since `realpath` fails on a dangling one and sees through /dev/stdout to a file.
 * @throws FormatError, or a system error.
 */
export async function findDestination(path: string): Promise<Destination> {
  if (path === '-') return openDescriptor(STANDARD_OUTPUT);
  if (path === '') throw new FormatError('expected the name of a file');
  // This also fails on a circle of links, so the recursion ends.
  const existing = await statIfPresent(path);
  if (existing?.isDirectory() || path.endsWith('/') || path.endsWith(sep))
    throw new FormatError('this is a directory, not a file');
  if (!(await statIfPresent(dirname(path)))?.isDirectory())
    throw new FormatError(`there is no directory ${dirname(path)}`);

  const [folder, name] = [await realpath(dirname(path)), basename(path)];
  const [listsDescriptors, owner] = DESCRIPTOR_FOLDER.exec(folder) ?? [];
  if (listsDescriptors && /^\d+$/.test(name) && (!owner || owner === (await realpath('/proc/self'))))
    return openDescriptor(Number(name));
  const place = join(folder, name);
  const link = listsDescriptors ? undefined : await readlink(place).catch(() => undefined);
  // `join` would cancel a `..` against a name that may itself be a link.
  if (link !== undefined) return findDestination(isAbsolute(link) ? link : folder + sep + link);

  if (existing?.isSocket()) throw new FormatError('this is a socket, not a file');
  if (listsDescriptors || (existing && !existing.isFile())) {
    await access(place, constants.W_OK);
    return { kind: 'stream', path: place };
  }
  if (existing) await checkReplaceable(place, existing);
  return { kind: 'file', path: place, existing };
}
