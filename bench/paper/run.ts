import { setImmediate } from 'node:timers/promises';
import type { Cell } from './experiment.js';
import { measureApart } from './measure-apart.js';
import { measure } from './measure.js';
import { loadResults, saveResults, type Result, type Results } from './results.js';
import { estimateSeconds, estimateUnknowns } from './schedule.js';

/** Above this, starting a process costs little beside the cell. */
const UNKNOWNS_FOR_OWN_PROCESS = 1e6;
const BAR_WIDTH = 12;

function describe(result: Result): string {
  if ('leftOut' in result) return `left out: ${result.leftOut}`;
  const ending = result.converged ? '' : ', not converged';
  return `ρ = ${result.rho.toFixed(3)} in ${result.iterations} iterations${ending}, ${result.seconds} s`;
}

/** Measures the cells in order, saving each in `directory`, and returns the new results. */
export async function runCells(cells: Cell[], directory: string): Promise<Results> {
  const saved = loadResults(directory);
  const results: Results = {};
  const total = cells.reduce((sum, cell) => sum + estimateSeconds(cell), 0);
  let done = 0;
  for (const [index, cell] of cells.entries()) {
    const bar = '#'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '-');
    const status = `[${bar}] ${index + 1}/${cells.length} ${cell.key}`;
    const result = (estimateUnknowns(cell) > UNKNOWNS_FOR_OWN_PROCESS ? measureApart : measure)(cell, status);
    saved[cell.key] = results[cell.key] = result;
    saveResults(directory, saved);
    done += estimateSeconds(cell);
    // A log file cannot show the line that rewrites itself.
    if (!process.stderr.isTTY) console.error(`${status}: ${describe(result)}`);
    // Weakly held memory is released only between turns of the event loop.
    await setImmediate();
  }
  return results;
}
