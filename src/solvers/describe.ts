import { SINGLE } from '../runtime/vector.js';
import type { Hierarchy } from '../multigrid/hierarchy.js';

/** A table of the levels. */
export function describeLevels(hierarchy: Hierarchy | undefined): string {
  if (!hierarchy) return 'Conjugate gradients without a preconditioner: no levels.';
  const rows = hierarchy.summary.map(({ elements, blockSize, unknowns, distinctRows, form }, level) => [
    level,
    elements,
    blockSize,
    unknowns,
    distinctRows,
    form,
  ]);
  const table = [['level', 'elements', 'block', 'unknowns', 'distinct rows', 'form'], ...rows].map((row) =>
    row.map(String),
  );
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  const lines = table.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
  return [
    ...lines,
    `The cycle runs in ${hierarchy.precision === SINGLE ? 'single' : 'double'} precision.`,
  ].join('\n');
}
