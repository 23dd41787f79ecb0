/** Aligned columns under a ruled header: names to the left, everything else to the right. */
export function formatTable(header: string[], rows: string[][]): string {
  const widths = header.map((title, i) => Math.max(title.length, ...rows.map((row) => row[i].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  const align = (cell: string, i: number): string =>
    i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return [header, rule, ...rows].map((row) => row.map(align).join('  ').trimEnd()).join('\n');
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function formatMeasure(value: number): string {
  return value.toLocaleString('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
}
