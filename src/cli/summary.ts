import type { Convergence, Report } from '../index.js';
import type { ProblemFile } from '../io/problem-file.js';

/** The outcome of a solve, as a table for people. */
export function formatSummary(file: ProblemFile, report: Report, l2Error?: number): string {
  return formatReport(report, [['Mesh', formatMesh(file)]], l2Error);
}

export function formatReport(report: Report, firstRows: string[][], l2Error?: number): string {
  const limit = report.stop === 'round-off' ? ' (the limit of double precision)' : '';
  return formatRows([
    ...firstRows,
    ['Unknowns', report.unknowns.toLocaleString('en-US')],
    ['Iterations', String(report.iterations)],
    ['Residual', report.residual.toExponential(2) + limit],
    ...(l2Error === undefined ? [] : [['L2 error', l2Error.toExponential(3)]]),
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

function formatMesh({ mesh, problem }: ProblemFile): string {
  const refinement = mesh.size === undefined ? '' : ' before refinement';
  return `${mesh.cells.join(' x ')} cells${refinement}, degree ${problem.degree}`;
}

function formatRows(rows: string[][]): string {
  return rows.map(([label, value]) => label.padEnd(12) + value).join('\n');
}

function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

export function formatJson(value: object): string {
  // A typed array would otherwise be written as an object with numbered keys.
  return JSON.stringify(value, (_key, item: unknown) => (item instanceof Float64Array ? [...item] : item), 2);
}
