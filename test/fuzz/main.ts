// The long run: `npm run fuzz -- --minutes 10`. `--seed N` starts at case N, so it also repeats a finding.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { runCase } from './run-case.js';
import { TARGETS } from './targets.js';

const { values } = parseArgs({
  options: { minutes: { type: 'string', default: '1' }, seed: { type: 'string', default: '0' } },
});
const [minutes, seed] = [Number(values.minutes), Number(values.seed)];
if (!(minutes > 0 && Number.isInteger(seed) && seed >= 0)) {
  console.error('error: --minutes takes a positive number, and --seed a whole number');
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'ldg-fuzz-'));
const path = join(folder, 'input');
const currentCase = new Uint32Array(new SharedArrayBuffer(4));
const watchdog = new Worker(new URL('watchdog.js', import.meta.url), { workerData: { currentCase, path } });

const readers = Object.keys(TARGETS);
const counts = Object.fromEntries(readers.map((reader) => [reader, { read: 0, refused: 0, findings: 0 }]));
const end = performance.now() + 60_000 * minutes;
for (let number = seed; performance.now() < end; number++) {
  const reader = readers[number % readers.length];
  Atomics.store(currentCase, 0, number);
  const outcome = await runCase(reader, number, path);
  counts[reader][typeof outcome === 'string' ? outcome : 'findings']++;
  if (typeof outcome === 'string') continue;
  const kept = join(folder, `case-${number}`);
  copyFileSync(path, kept);
  console.error(`Case ${number} (${reader}), kept as ${kept}:`, outcome.finding);
}
await watchdog.terminate();

console.table(counts);
console.log(`Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
if (Object.values(counts).some(({ findings }) => findings > 0)) process.exitCode = 1;
else rmSync(folder, { recursive: true });
