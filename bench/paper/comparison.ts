import { distinct, type Cell, type Experiment } from './experiment.js';
import { MAX_ITERATIONS } from './measure.js';
import { measured, type Results } from './results.js';

/** An experiment's results beside the published values, ready for a terminal or for Markdown. */
export interface Comparison {
  header: string[];
  rows: string[][];
  summary: string;
  leftOut: string[];
}

export const NOTATION =
  'Each cell is our ρ, then the published one in parentheses. ! marks a value outside the band, ' +
  `~ one that had not converged when it stopped (the limit is ${MAX_ITERATIONS} iterations), and - a cell not computed.`;

function find({ cells }: Experiment, group: string, parameter: number, n: number): Cell | undefined {
  return cells.find((cell) => cell.group === group && cell.parameter === parameter && cell.n === n);
}

export function cellsOutsideBand(experiment: Experiment, results: Results): Cell[] {
  const rhoOf = (cell?: Cell): number | undefined => cell && measured(results[cell.key])?.rho;
  return experiment.cells.filter((cell) => {
    const rho = rhoOf(cell);
    if (rho === undefined || experiment.band === undefined) return false;
    return !experiment.band.holds(cell, rho, (group, n) => rhoOf(find(experiment, group, cell.parameter, n)));
  });
}

export function compare(experiment: Experiment, results: Results): Comparison {
  const { cells, band, parameter } = experiment;
  const outside = cellsOutsideBand(experiment, results);
  const entry = (cell: Cell | undefined): string => {
    if (cell === undefined) return '';
    const result = measured(results[cell.key]);
    const marks = (outside.includes(cell) ? '!' : '') + (result?.converged === false ? '~' : '');
    const ours = marks + (result?.rho.toFixed(3) ?? '-');
    return band === undefined ? ours : `${ours} (${cell.published?.toFixed(2) ?? 'none'})`;
  };
  const parameters = distinct(cells, 'parameter');
  const count = cells.filter(({ key }) => measured(results[key])).length;
  const verdict =
    band === undefined ? '' : ` Outside the band: ${outside.length}. Band: ${band.description}.`;
  return {
    header: ['', 'n', ...parameters.map((value) => `${parameter.symbol} = ${value}`)],
    rows: distinct(cells, 'group').flatMap((group) =>
      distinct(cells, 'n').map((n) => [
        group,
        String(n),
        ...parameters.map((value) => entry(find(experiment, group, value, n))),
      ]),
    ),
    summary: `Computed ${count} of ${cells.length} cells.${verdict}`,
    leftOut: cells.flatMap(({ key }) => {
      const result = results[key];
      return result !== undefined && 'leftOut' in result ? [`${key}: ${result.leftOut}`] : [];
    }),
  };
}
