// npm run paper [-- --help] recomputes the paper's experiments. See docs/paper.md.
import { fileURLToPath } from 'node:url';
import { formatTable } from '../table.js';
import { readArguments, type Arguments } from './arguments.js';
import { compare, NOTATION } from './comparison.js';
import type { Experiment } from './experiment.js';
import { writeFigures } from './figures.js';
import { writePage } from './page.js';
import { loadResults, measured, resultsPath, type Results } from './results.js';
import { runCells } from './run.js';
import { schedule } from './schedule.js';

const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));

function print(experiment: Experiment, results: Results): void {
  const { header, rows, summary, leftOut } = compare(experiment, results);
  console.log(`\n${experiment.title}\n\n${formatTable(header, rows)}\n\n${summary}`);
  for (const line of leftOut) console.log(`Left out ${line}`);
}

async function compute({ experiments, full, budget, out }: Arguments): Promise<void> {
  // A quick run is a check of the present code, so it shows nothing from earlier runs.
  const earlier = full ? loadResults(out) : {};
  const missing = experiments.flatMap(({ cells }) => cells).filter(({ key }) => !measured(earlier[key]));
  const results = { ...earlier, ...(await runCells(schedule(missing, budget), out)) };
  console.log(NOTATION);
  for (const experiment of experiments) print(experiment, results);
  writeFigures(out, experiments, results);
  console.error(`\nResults and figures are in ${out}`);
}

async function refreshDocs({ experiments, out }: Arguments): Promise<void> {
  const results = loadResults(out);
  if (Object.keys(results).length > 0) return writePage(DOCS, experiments, results);
  console.error(`error: no results in ${resultsPath(out)}; run without --docs first`);
  process.exitCode = 2;
}

const request = readArguments();
await (request.docs ? refreshDocs(request) : compute(request));
