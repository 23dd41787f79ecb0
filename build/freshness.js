// Remembers what each build step last read and wrote. Contents are compared, since checkouts reset times.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMPS = 'node_modules/.cache/ldg-multigrid';

function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

export function isFresh({ name, inputs, output }) {
  const stamp = join(STAMPS, name);
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(inputs) + fingerprint([output]);
}

export async function runAndRemember({ name, inputs, output, run }) {
  // Taken first, so that a file saved during the step leaves it stale.
  const read = fingerprint(inputs);
  await run();
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(join(STAMPS, name), read + fingerprint([output]));
}
