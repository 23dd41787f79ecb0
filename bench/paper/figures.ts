import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderImageGrid } from '../plot/image-grid.js';
import { renderLinePlot, type LinePlot, type Point, type Series } from '../plot/line-plot.js';
import { distinct, type Cell, type Experiment } from './experiment.js';
import { hierarchyPanels } from './hierarchy-figure.js';
import { measured, type Results } from './results.js';

export function figureName({ id }: Experiment): string {
  return `paper-${id.toLowerCase()}.svg`;
}

function plotOf({ title, cells, against, parameter }: Experiment, results: Results): LinePlot {
  const [seriesKey, symbol] =
    against === 'n' ? (['parameter', parameter.symbol] as const) : (['n', 'n'] as const);
  const seriesOf = (group: string, value: number): Series => {
    const points = (rhoOf: (cell: Cell) => number | undefined): Point[] =>
      cells.flatMap((cell): Point[] => {
        const rho = cell.group === group && cell[seriesKey] === value ? rhoOf(cell) : undefined;
        return rho === undefined ? [] : [[cell[against], rho]];
      });
    return {
      label: `${symbol} = ${value}`,
      line: points(({ key }) => measured(results[key])?.rho),
      markers: points(({ published }) => published),
    };
  };
  const isPublished = cells.some(({ published }) => published !== undefined);
  return {
    title,
    subtitle: isPublished
      ? 'Lines: ldg-multigrid. Markers: Fortunato, Rycroft and Saye (2019).'
      : 'Computed by ldg-multigrid, with flux coarsening.',
    x: {
      label: against === 'n' ? (cells[0].meshes.sizeLabel ?? 'n = 1 / smallest h') : parameter.label,
      log: true,
      ticks: distinct(cells, against),
    },
    // On a linear axis the flux curves would lie on top of each other.
    y: { label: 'convergence factor ρ', log: true },
    panels: distinct(cells, 'group').map((group) => ({
      title: isPublished ? `${group} coarsening` : group,
      series: distinct(cells, seriesKey).map((value) => seriesOf(group, value)),
    })),
  };
}

export function writeFigures(directory: string, experiments: Experiment[], results: Results): void {
  mkdirSync(directory, { recursive: true });
  for (const experiment of experiments) {
    writeFileSync(join(directory, figureName(experiment)), renderLinePlot(plotOf(experiment, results)));
    if (experiment.hierarchy === undefined) continue;
    const { name, title, mesh } = experiment.hierarchy;
    writeFileSync(join(directory, name), renderImageGrid(title, hierarchyPanels(mesh)));
  }
}
