import type { Convergence, Report, Step } from '../index.js';
import { cellsOf, type ProblemFile } from '../io/problem-file.js';

export interface Outcome {
  report: Report;
  l2Error?: number;
  results?: Record<string, number>;
}

export function formatStep({ unknowns, estimate }: Step): string {
  return `error ${estimate.toExponential(1)} with ${unknowns.toLocaleString('en-US')} unknowns`;
}

/** The outcome of a solve, as a table for people. */
export function formatSummary(file: ProblemFile, { report, l2Error, results }: Outcome): string {
  const steps = report.steps?.map((step, index) => [
    `Step ${index + 1}`,
    `${formatStep(step)}, ${formatSeconds(step.seconds)}`,
  ]);
  const summary = formatReport(report, [['Mesh', formatMesh(file)], ...(steps ?? [])], l2Error);
  return results ? `${summary}\n\n${formatResults(results)}` : summary;
}

export function formatResults(results: Record<string, number>): string {
  // A name must not pass for a command to the terminal.
  const rows = Object.entries(results).map(([name, value]) => [
    name.replace(/\p{Cc}/gu, ' '),
    String(Number(value.toPrecision(8))),
  ]);
  return formatRows(rows);
}

export function formatReport(report: Report, firstRows: string[][], l2Error?: number): string {
  const limit = report.stop === 'round-off' ? ' (the limit of double precision)' : '';
  return formatRows([
    ...firstRows,
    ['Unknowns', report.unknowns.toLocaleString('en-US')],
    ['Iterations', String(report.iterations)],
    ['Residual', report.residual.toExponential(2) + limit],
    ...(l2Error === undefined ? [] : [['L2 error', l2Error.toExponential(3)]]),
    ...((report.ranks ?? 1) > 1 ? [['Ranks', String(report.ranks)]] : []),
    ...(report.threads > 1 ? [['Threads', String(report.threads)]] : []),
    ['Time', `${formatSeconds(report.setupSeconds)} set-up, ${formatSeconds(report.solveSeconds)} solve`],
  ]);
}

export function formatConvergence(file: ProblemFile, { rho, iterations }: Convergence): string {
  return formatRows([
    ['Mesh', formatMesh(file)],
    ['Iterations', String(iterations)],
    ['rho', rho.toPrecision(3)],
  ]);
}

function formatMesh({ mesh, problem, adapt }: ProblemFile): string {
  const refinement = mesh.size === undefined && !adapt ? '' : ' before refinement';
  return `${cellsOf(mesh).join(' x ')} ${mesh.image ? 'voxels' : 'cells'}${refinement}, degree ${problem.degree}`;
}

function formatRows(rows: string[][]): string {
  const width = rows.reduce((most, [label]) => Math.max(most, label.length + 2), 12);
  return rows.map(([label, value]) => label.padEnd(width) + value).join('\n');
}

function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

export function formatJson(value: object): string {
  // A typed array would otherwise be written as an object with numbered keys.
  return JSON.stringify(value, (_key, item: unknown) => (item instanceof Float64Array ? [...item] : item), 2);
}
