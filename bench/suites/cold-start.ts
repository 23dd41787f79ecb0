import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENTRY } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { OUR_NAME } from '../measure/sampler.js';
import { scratchFolder } from '../measure/scratch.js';
import { median, timeOnce } from '../measure/time.js';
import type { Settings } from '../settings.js';
import { SOLVER } from './columns.js';
import type { Case, Column, Row, Suite } from './suite.js';

const MILLISECONDS: Column = { key: 'milliseconds', title: 'ms' };
/** Starts are short and noisy. */
const SAMPLES = 21;

// 0.0736713 is the centre value of the solution of −Δu = 1 on the unit square.
const SOLVE = `import { createMesh, solvePoisson } from ${JSON.stringify(ENTRY)};
const u = solvePoisson(createMesh({ cells: [16, 16] }), { degree: 3, source: 1 });
if (!(Math.abs(u.at(0.5, 0.5) - 0.0736713) < 1e-6)) throw new Error('The solution is wrong');`;

async function measure(settings: Settings): Promise<Row[]> {
  const folder = scratchFolder();
  // An empty environment, since NODE_OPTIONS or extra certificates would slow both starts and flatter the ratio.
  const programs = [SOLVE, ''].map((text, index) => {
    const path = join(folder, `${index}.mjs`);
    writeFileSync(path, text);
    return {
      start: (): unknown => execFileSync(process.execPath, [path], { env: {} }),
      samples: [] as number[],
    };
  });
  for (const { start } of programs) start();
  await inRounds({ ...settings, samples: settings.samples ?? (settings.smoke ? 1 : SAMPLES) }, async () => {
    for (const { start, samples } of programs) samples.push((await timeOnce(start)).seconds);
  });
  const [ours, empty] = programs.map(({ samples }) => ({ samples, milliseconds: 1000 * median(samples) }));
  return [
    { solver: OUR_NAME, ...ours, ratio: ours.milliseconds / empty.milliseconds },
    { solver: 'empty node', ...empty },
  ];
}

export const coldStartSuite: Suite = {
  name: 'cold-start',
  title: 'From a cold node to a result',
  columns: [SOLVER, MILLISECONDS, { key: 'ratio', title: 'over empty' }],
  metric: MILLISECONDS,
  cases: (settings): Case[] => [{ name: '2D p=3 n=16', run: () => measure(settings) }],
};
