import { OUR_NAME } from '../measure/sampler.js';
import { renderBarPlot, type Bar } from '../plot/bar-plot.js';
import { renderLinePlot, type Panel, type Point } from '../plot/line-plot.js';
import type { Row, Suite } from '../suites/suite.js';
import { formatValue, rowName } from './tables.js';

function distinct(rows: Row[], key: string): string[] {
  return [...new Set(rows.map((row) => String(row[key])))];
}

function barOf(row: Row, { metric }: Suite): Bar {
  const value = row[metric.key];
  const bound = typeof value === 'object' && 'moreThan' in value ? value.moreThan : 0;
  return {
    label: rowName(row),
    value: typeof value === 'number' ? value : bound,
    caption: formatValue(value, metric) + (row.unit ? ` per ${row.unit}` : ''),
    muted: !String(row.solver ?? OUR_NAME).startsWith(OUR_NAME) && row.speedUp === undefined,
  };
}

export function plotSuite(suite: Suite, rows: Row[], processor: string): string {
  const { title, metric, abscissa } = suite;
  if (!abscissa)
    return renderBarPlot(
      title,
      `${metric.title}; ${processor}`,
      rows.map((row) => barOf(row, suite)),
    );
  const panels = distinct(rows, 'dimension').map((dimension): Panel => ({
    title: `${dimension}D`,
    series: distinct(rows, 'solver').map((label) => {
      const points = rows
        .filter((row) => row.solver === label && String(row.dimension) === dimension)
        .map((row): Point => [Number(row[abscissa.key]), Number(row[metric.key])]);
      return { label, line: points, markers: points };
    }),
  }));
  const x = { label: abscissa.title, log: abscissa.log };
  return renderLinePlot({ title, subtitle: processor, x, y: { label: metric.title, log: true }, panels });
}
