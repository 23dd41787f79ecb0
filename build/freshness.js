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

function fingerprint({ inputs, output }) {
  const hash = createHash('sha256');
  for (const file of [...inputs, output].flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

export function isFresh(step) {
  const stamp = join(STAMPS, step.name);
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(step);
}

export function markFresh(step) {
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(join(STAMPS, step.name), fingerprint(step));
}
