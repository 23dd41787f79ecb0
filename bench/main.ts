// npm run bench [-- WORD...] runs the cases whose names contain every word, as in `-- solve 2D`.
import { cpus } from 'node:os';
import { kernelSuite } from './suites/kernels.js';
import { memorySuite } from './suites/memory.js';
import { meshSuite } from './suites/meshes.js';
import { scalingSuite } from './suites/scaling.js';
import { solveSuite } from './suites/solves.js';
import type { Case, Suite } from './suites/suite.js';
import { formatTable } from './table.js';

const SUITES: Suite[] = [kernelSuite, solveSuite, meshSuite, scalingSuite, memorySuite];

function fullName(suite: Suite, { name }: Case): string {
  return `${suite.name} ${name}`;
}

function select(suite: Suite, words: string[]): Case[] {
  return suite.cases().filter((candidate) => {
    const name = fullName(suite, candidate).toLowerCase();
    return words.every((word) => name.includes(word.toLowerCase()));
  });
}

function runSuite(suite: Suite, cases: Case[]): void {
  const rows = cases.flatMap((current) => {
    if (process.stderr.isTTY) console.error(`Measuring ${fullName(suite, current)}`);
    return current.run();
  });
  console.log(`\n${suite.title}\n\n${formatTable(suite.columns, rows)}`);
}

const words = process.argv.slice(2);
const selection = SUITES.map((suite) => ({ suite, cases: select(suite, words) })).filter(
  ({ cases }) => cases.length > 0,
);

if (selection.length > 0) {
  console.log(`Node ${process.version} on ${cpus()[0]?.model ?? process.arch}`);
  for (const { suite, cases } of selection) runSuite(suite, cases);
} else {
  const names = SUITES.flatMap((suite) => suite.cases().map((known) => fullName(suite, known)));
  console.error(`No benchmark matches "${words.join(' ')}". There are:\n  ${names.join('\n  ')}`);
  process.exitCode = 2;
}
