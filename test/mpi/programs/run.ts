// Runs a list of cases on several ranks, and gives each rank's results.
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { runScript, type Launcher } from '../../support/mpi.js';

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
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    write: false,
    format: 'esm',
    packages: 'external',
  }).outputFiles;
  const { status, stdout, stderr } = await runScript(launcher, ranks, text, { timeoutSeconds: 400 });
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
