import type { Report } from '../../src/index.js';
import { COARSENINGS, type Internals, type Result } from '../model/messages.js';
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

const row = (title: string, cells: string[]): HTMLElement =>
  html('tr', {}, html('th', { scope: 'row' }, title), ...cells.map((cell) => html('td', {}, cell)));

export function showAnswers({ report, failure, results, l2Error }: Result): void {
  const estimate = report.steps?.findLast(({ unknowns }) => unknowns === report.unknowns)?.estimate;
  const facts = [formatCount(report.unknowns, 'unknown')];
  if (estimate !== undefined)
    facts.push(`estimated error of the gradient ${formatNumber(100 * estimate, 2)} %`);
  if (l2Error !== undefined) facts.push(`L² error ${formatNumber(l2Error, 2)}`);
  byId('facts').textContent = facts.join(' · ');
  byId('answers').replaceChildren(
    ...Object.entries(results).map(([name, value]) =>
      html('div', {}, html('dt', {}, name), html('dd', {}, formatNumber(value, 6))),
    ),
  );
  const warnings = failure ? [`${failure}.`, ...report.warnings] : report.warnings;
  byId('warnings').replaceChildren(...warnings.map((warning) => html('li', {}, warning)));
  byId('steps-card').hidden = !report.steps;
  byId('steps').replaceChildren(
    ...(report.steps ?? []).map(({ unknowns, estimate: error, iterations, seconds }, index) =>
      row(String(index + 1), [
        unknowns.toLocaleString('en'),
        formatNumber(error, 2),
        String(iterations),
        `${formatNumber(seconds, 2)} s`,
      ]),
    ),
  );
}

export function showComparison({ runs }: Internals): void {
  byId('report').replaceChildren(
    ...Object.entries(ROWS).map(([title, cell]) =>
      row(
        title,
        COARSENINGS.map((name) => cell(runs[name].report)),
      ),
    ),
  );
}
