import { SUITES } from '../suites/index.js';
import type { Row, Suite } from '../suites/suite.js';
import { formatMeasure, formatTable } from '../table.js';
import { formatMachine } from './machine.js';
import type { SavedRun } from './saved-run.js';
import { formatValue, rowName } from './tables.js';

function compareSuite({ name, metric }: Suite, before: Row[], after: Row[]): string {
  const names = new Set([...before, ...after].map(rowName));
  const cells = [...names].map((wanted) => {
    const values = [before, after].map((rows) => rows.find((row) => rowName(row) === wanted)?.[metric.key]);
    const [old, current] = values;
    const ratio = typeof old === 'number' && typeof current === 'number' ? formatMeasure(current / old) : '';
    return [wanted, ...values.map((value) => formatValue(value ?? 'not run', metric)), ratio];
  });
  return `\n${name}: ${metric.title}\n\n${formatTable(['case', 'old', 'new', 'new/old'], cells)}`;
}

export function formatComparison(before: SavedRun, after: SavedRun): string {
  const heading = (label: string, { machine, settings, date }: SavedRun): string =>
    `${label}: ${date}, ${formatMachine(machine)}${settings.smoke ? ', at smoke sizes' : ''}`;
  const tables = SUITES.filter(({ name }) => name in before.suites || name in after.suites).map((suite) =>
    compareSuite(suite, before.suites[suite.name] ?? [], after.suites[suite.name] ?? []),
  );
  return [heading('old', before), heading('new', after), ...tables].join('\n');
}
