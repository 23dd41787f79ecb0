import type { Report } from '../../src/index.js';
import type { Result } from '../model/messages.js';
import { COARSENINGS } from '../model/problem-file.js';
import { byId, html } from './dom.js';
import { formatCount, formatNumber } from './format.js';

const ROWS: Record<string, (report: Report) => string> = {
  Iterations: ({ iterations }) => String(iterations),
  Residual: ({ residual }) => formatNumber(residual, 2),
  'Stopped by': ({ stop }) => stop,
  'Set-up': ({ setupSeconds }) => `${formatNumber(setupSeconds, 2)} s`,
  Solve: ({ solveSeconds }) => `${formatNumber(solveSeconds, 2)} s`,
  Memory: ({ memoryBytes }) => `${formatNumber(memoryBytes / 2 ** 20)} MiB`,
};

export function showReport({ runs, levels, l2Error }: Result): void {
  const facts = [formatCount(runs.flux.report.unknowns, 'unknown'), formatCount(levels[0].count, 'element')];
  if (l2Error !== undefined) facts.push(`L² error ${formatNumber(l2Error, 2)}`);
  byId('facts').textContent = facts.join(' · ');
  byId('report').replaceChildren(
    ...Object.entries(ROWS).map(([title, cell]) =>
      html(
        'tr',
        {},
        html('th', { scope: 'row' }, title),
        ...COARSENINGS.map((name) => html('td', {}, cell(runs[name].report))),
      ),
    ),
  );
  const warnings = COARSENINGS.flatMap((name) => {
    const { report, failure } = runs[name];
    return failure ? [...report.warnings, `With ${name} coarsening: ${failure}.`] : report.warnings;
  });
  byId('warnings').replaceChildren(...[...new Set(warnings)].map((warning) => html('li', {}, warning)));
}
