// Runs a list of cases on several ranks, and gives each rank's results.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { runScript, type Launcher } from '../../support/mpi.js';

const SOURCES = Object.fromEntries(
  ['', '/mpi', '/shapes'].map((entry) => [
    `ldg-multigrid${entry}`,
    `${import.meta.dirname}/../../../src${entry}/index.ts`,
  ]),
);

/** A bundle of the sources is too long for a command line. This runs it from a file, beside the packages that it imports. */
function stored(text) {
  const file = resolve('node_modules/.cache/on-ranks.mjs');
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  return `import ${JSON.stringify(file)};`;
}

/** `list` is exported by the file `program` of this folder, and has a function for each case. */
export async function resultsOn(
  launcher: Launcher,
  ranks: number,
  program: string,
  list: string,
  names?: string[],
) {
  const contents = `
    import { startMpi } from 'ldg-multigrid/mpi';
    import { ${list} as cases } from './${program}.js';
    const mpi = await startMpi();
    const results = {};
    for (const name of ${names ? JSON.stringify(names) : 'Object.keys(cases)'}) results[name] = await cases[name](mpi);
    const all = mpi.job.ranks.together('the results', () => mpi.job.ranks.gather(results));
    if (mpi.rank === 0) console.log(JSON.stringify(all));`;
  const fromSources = program === 'batched';
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    format: 'esm',
    packages: 'external',
    alias: fromSources ? SOURCES : undefined,
  }).outputFiles;
  const script = fromSources ? stored(text) : text;
  const { status, stdout, stderr } = await runScript(launcher, ranks, script, { timeoutSeconds: 400 });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** Every rank has the same results, which are those of one rank but for the iteration's error. */
export function expectAsOnOne(all, [alone]) {
  for (const [name, { report, numbers }] of Object.entries(all[0])) {
    const expected = alone[name];
    const distance = Math.max(...numbers.map((value, at) => Math.abs(value - expected.numbers[at])));
    expect.soft(distance, name).toBeLessThan(1e-7);
    expect.soft(Math.abs(report.iterations - expected.report.iterations), name).toBeLessThanOrEqual(3);
    const facts = ({ unknowns, warnings }) => [name, unknowns, warnings.length];
    expect.soft(facts(report)).toEqual(facts(expected.report));
    expect.soft(report.ranks).toBe(all.length);
    for (const other of all)
      expect.soft([name, other[name].report, other[name].numbers]).toEqual([name, report, numbers]);
  }
}
