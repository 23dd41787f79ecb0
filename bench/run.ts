import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Progress } from '../src/cli/progress.js';
import { runApart, type Answer } from './measure/apart.js';
import { describeMachine, formatMachine } from './output/machine.js';
import { plotSuite } from './output/plots.js';
import type { SavedRun } from './output/saved-run.js';
import { formatSuite } from './output/tables.js';
import { fullName, type Selected } from './select.js';
import type { Settings } from './settings.js';

export interface Destinations {
  json?: string;
  plots?: string;
}

/** A line with a running clock on a terminal, and a plain line in a log. */
async function withProgress(label: string, work: Promise<Answer>): Promise<Answer> {
  const progress = new Progress(process.stderr);
  const draw = (): void => progress.show(`${label}, ${Math.round(process.uptime())} s in all`);
  if (!process.stderr.isTTY) console.error(label);
  draw();
  const timer = setInterval(draw, 1000);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    progress.clear();
  }
}

/** Measures the cases one at a time, and returns the exit status. One that fails does not stop the rest. */
export async function runCases(
  selection: Selected[],
  settings: Settings,
  { json, plots }: Destinations,
): Promise<number> {
  const machine = describeMachine();
  const run: SavedRun = {
    date: new Date().toISOString(),
    machine,
    settings,
    suites: {},
    notes: [],
    failures: [],
  };
  let status = 0;
  console.log(formatMachine(machine));
  for (const [index, selected] of selection.entries()) {
    const { suite, name } = selected;
    const label = `[${index + 1}/${selection.length}] ${fullName(selected)}`;
    const answer = await withProgress(label, runApart({ suite: suite.name, name, settings }));
    const rows = (run.suites[suite.name] ??= []);
    rows.push(...answer.rows);
    run.notes = [...new Set([...run.notes, ...answer.notes])];
    if (answer.failure !== undefined) {
      run.failures.push(`${fullName(selected)}: ${answer.failure}`);
      status = Math.max(status, answer.badInput ? 2 : 1);
    }
    // After every case, so that an interrupted run keeps what it has measured.
    if (json) writeFileSync(json, `${JSON.stringify(run, null, 2)}\n`);
    if (selection[index + 1]?.suite === suite || rows.length === 0) continue;
    console.log(formatSuite(suite, rows));
    if (plots) writeFileSync(join(plots, `${suite.name}.svg`), plotSuite(suite, rows, machine.processor));
  }
  for (const note of run.notes) console.error(`note: ${note}`);
  for (const failure of run.failures) console.error(`error: ${failure}`);
  return status;
}
