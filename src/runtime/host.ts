// What the machine allows this process. Nothing here is loaded from Node until it is asked for there.

/** The text of a file of the operating system, or '' if there is none. */
export type ReadText = (path: string) => string;
type FileSystem = typeof import('node:fs');

export const inNode = typeof process === 'object' && typeof process.versions?.node === 'string';

// The name is put together so that bundlers leave it alone.
const idOf = (name: string): string => ['node', name].join(':');

/** Undefined in a browser, and before Node 20.16. */
const loadedModule = <T>(name: string): T | undefined =>
  inNode ? (process.getBuiltinModule?.(idOf(name)) as T | undefined) : undefined;

export async function nodeModule<T>(name: string): Promise<T> {
  const id = idOf(name);
  return loadedModule<T>(name) ?? (import(/* @vite-ignore */ /* webpackIgnore: true */ id) as Promise<T>);
}

export function textReader(fs = loadedModule<FileSystem>('fs')): ReadText {
  return (path) => {
    try {
      return fs?.readFileSync(path, 'utf8') ?? '';
    } catch {
      return '';
    }
  };
}

/** What `ulimit -v` still allows on Linux, in bytes. */
export function addressesLeft(read: ReadText): number {
  const limit = /^Max address space +(\d+)/m.exec(read('/proc/self/limits'))?.[1];
  if (!limit) return Infinity;
  return Number(limit) - 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0);
}

/** The cores' worth of time that one control group grants: by the file of version 2, or the two of version 1. */
function quotaOf(folder: string, read: ReadText): number {
  const [quota, period = read(`${folder}/cpu.cfs_period_us`)] = (
    read(`${folder}/cpu.max`) || read(`${folder}/cpu.cfs_quota_us`)
  ).split(' ');
  const cores = Number(quota) / Number(period);
  // No limit is written as `max` or as −1.
  return cores > 0 ? cores : Infinity;
}

/** The cores' worth of time that a container or a batch job may use: the least of its control group and those above. */
export function cpuQuota(read: ReadText): number {
  const groups = read('/proc/self/cgroup');
  const [version1, version2] = [/^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m, /^0::(.*)$/m].map(
    (line) => line.exec(groups)?.[1],
  );
  let least = Infinity;
  for (const mount of read('/proc/self/mountinfo').split('\n')) {
    const group = / - cgroup2 /.test(mount) ? version2 : / - cgroup .*\bcpu\b/.test(mount) && version1;
    if (!group) continue;
    // A container sees only its own part of the tree of groups, which starts at `root`.
    const [, , , root, top] = mount.split(' ');
    const names = group.startsWith(root) ? group.slice(root.length).split('/').filter(Boolean) : [];
    for (let depth = 0; depth <= names.length; depth++)
      least = Math.min(least, quotaOf([top, ...names.slice(0, depth)].join('/'), read));
  }
  return least;
}

/** A worker's stack, code and heap take about a third of this. The rest is left to the solvers. */
const ADDRESSES_PER_THREAD = 2 ** 29;

/** How many threads can run at once. More would only take turns, and wait for each other. */
export async function usableCores(): Promise<number> {
  if (!inNode) return globalThis.navigator?.hardwareConcurrency ?? 1;
  const read = textReader(await nodeModule<FileSystem>('fs'));
  const cores = (await nodeModule<typeof import('node:os')>('os')).availableParallelism();
  // Node aborts the whole process if it finds no addresses for a worker.
  return Math.max(1, Math.floor(Math.min(cores, cpuQuota(read), addressesLeft(read) / ADDRESSES_PER_THREAD)));
}
