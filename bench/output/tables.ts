import type { Column, Row, Suite, Value } from '../suites/suite.js';
import { formatMeasure, formatTable } from '../table.js';

export function formatValue(value: Value, { format = formatMeasure }: Column): string {
  if (typeof value === 'number') return format(value);
  if (typeof value === 'object' && value !== null && 'moreThan' in value)
    return `more than ${format(value.moreThan)}`;
  return String(value ?? '');
}

export function rowName(row: Row): string {
  return [row.case, row.solver].filter(Boolean).join(', ');
}

/** Columns that no row fills are left out. */
export function formatSuite({ name, title, columns }: Suite, rows: Row[]): string {
  const shown = [{ key: 'case', title: 'case' }, ...columns].filter(({ key }) =>
    rows.some((row) => row[key] !== undefined),
  );
  const cells = rows.map((row) => shown.map((column) => formatValue(row[column.key], column)));
  return `\n${name}: ${title}\n\n${formatTable(
    shown.map((column) => column.title),
    cells,
  )}`;
}
