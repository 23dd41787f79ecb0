// μ as the user gives it: per phase a field, or a tensor of fields.
import { identity } from '../dense/small-matrix.js';
import { symmetricEigen } from '../dense/symmetric-eigen.js';
import { InputError } from '../errors.js';
import { axesOf, Box, centreOf, type Grid } from '../mesh/grid.js';
import type { MeshData } from '../mesh/mesh.js';
import { checkKeys, isList } from '../validation/checks.js';
import { CheckedField, formatPoint, perPhase } from '../validation/field.js';
import { isImage } from '../validation/image.js';

/** One field per phase. An entry off the diagonal stands for its mirror image too. */
export interface TensorEntry {
  readonly row: number;
  readonly column: number;
  readonly fields: readonly CheckedField[];
}

export interface Coefficient {
  /** μ; of a tensor, the mean of its diagonal. */
  readonly coefficient: readonly CheckedField[];
  /** The entries that are not zero, the diagonal first. Absent if μ is a scalar in every phase. */
  readonly tensor?: readonly TensorEntry[];
  /** The grid as μ feels it: shorter along the axes that conduct better. Coarsening follows it. */
  readonly metric: Grid;
}

const ENTRIES = { xx: [0, 0], yy: [1, 1], zz: [2, 2], xy: [0, 1], xz: [0, 2], yz: [1, 2] } as const;
type Key = keyof typeof ENTRIES;
/** A tensor whose determinant is below this share of its diagonal's product is singular but for rounding. */
const LEAST_DETERMINANT = 1e-14;
/** So many cells tell how anisotropic μ is on the whole. */
const METRIC_SAMPLES = 200;

/** `entries` are in the order of ENTRIES, less those that the dimension lacks. */
function isDefinite(entries: readonly number[]): boolean {
  const [xx, yy, zz, xy, xz, yz] =
    entries.length === 3 ? [entries[0], entries[1], 1, entries[2], 0, 0] : entries;
  const [x, y, z] = [Math.sqrt(xx), Math.sqrt(yy), Math.sqrt(zz)];
  const [a, b, c] = [xy / x / y, xz / x / z, yz / y / z];
  return a * a < 1 && 1 - a * a - b * b - c * c + 2 * a * b * c > LEAST_DETERMINANT;
}

/** One phase's entries. Whoever samples the first also checks the whole tensor there. */
function readTensor(
  argument: string,
  given: Partial<Record<Key, unknown>>,
  keys: Key[],
  grid: Grid,
): CheckedField[] {
  checkKeys(argument, given, Object.keys(ENTRIES));
  for (const [key, entry] of Object.entries(given))
    if (entry !== undefined && !keys.includes(key as Key))
      throw new InputError(`${argument}.${key}`, 'cannot be given: the mesh is two-dimensional');
  const fields = keys.map((key, index) =>
    index < grid.dimension
      ? new CheckedField(`${argument}.${key}`, given[key], grid, 'positive')
      : new CheckedField(`${argument}.${key}`, given[key] ?? 0, grid),
  );
  if (fields.slice(grid.dimension).every(({ constant }) => constant === 0)) return fields;
  const varies = fields.some(({ constant }) => constant === undefined);
  const checked = (entries: number[], point: number[]): number => {
    if (isDefinite(entries)) return entries[0];
    const place = varies ? ` at ${formatPoint(point, grid.dimension)}` : '';
    throw new InputError(
      argument,
      `is not positive definite${place}: ${keys.map((key, index) => `${key} = ${entries[index]}`).join(', ')}`,
    );
  };
  return fields.with(0, derived(fields[0].argument, fields, grid, checked));
}

/** A function of several fields' values, which is constant if they all are. */
function derived(
  argument: string,
  fields: readonly CheckedField[],
  grid: Grid,
  of: (values: number[], point: number[]) => number,
): CheckedField {
  const at = (x: number, y: number, z: number): number =>
    of(
      fields.map((field) => field.at(x, y, z)),
      [x, y, z],
    );
  return new CheckedField(
    argument,
    fields.some(({ constant }) => constant === undefined) ? at : at(0, 0, 0),
    grid,
  );
}

function metricOf({ tree: { grid, ranks }, elements, cut }: MeshData, tensor: readonly TensorEntry[]): Grid {
  const logs = axesOf(grid).map(() => 0);
  const box = new Box();
  let samples = 0;
  for (let sample = 0; sample < METRIC_SAMPLES; sample++) {
    // Steps of the golden ratio keep in step with no grid.
    const element = Math.floor(((sample * 0.618034) % 1) * elements.count);
    const centre = [0, 1, 2].map((axis) => centreOf(grid, elements.box(element, box), axis));
    const diagonal = logs.map((_, axis) => tensor[axis].fields[cut?.phase[element] ?? 0]);
    if (cut?.irregular.has(element) && diagonal.some(({ constant }) => constant === undefined)) continue;
    const values = diagonal.map((field) => field.unchecked(centre));
    if (values.some(Number.isNaN)) continue;
    values.forEach((value, axis) => (logs[axis] += Math.log(value / values[0])));
    samples++;
  }
  samples = ranks.sum(samples);
  return {
    ...grid,
    spacing: grid.spacing.map((h, axis) => h * Math.exp(-ranks.sum(logs[axis] ?? 0) / (2 * samples || 1))),
  };
}

export function readCoefficient(argument: string, value: unknown, mesh: MeshData): Coefficient {
  const { grid } = mesh.tree;
  const keys = (Object.keys(ENTRIES) as Key[]).filter((key) => ENTRIES[key][1] < grid.dimension);
  const zero = new CheckedField(argument, 0, grid);
  const phases = perPhase(argument, value, mesh.phases, (name, given) => {
    if (typeof given === 'object' && given !== null && !isList(given) && !isImage(given)) {
      const entries = readTensor(name, given, keys, grid);
      return {
        mean: derived(
          name,
          entries.slice(0, grid.dimension),
          grid,
          (values) => values.reduce((a, b) => a + b) / values.length,
        ),
        entries,
      };
    }
    const mean = new CheckedField(name, given, grid, 'positive');
    return { mean, entries: keys.map((_, index) => (index < grid.dimension ? mean : zero)) };
  });
  const coefficient = phases.map(({ mean }) => mean);
  if (phases.every(({ mean, entries }) => mean === entries[0])) return { coefficient, metric: grid };
  const tensor = keys
    .map((key, index) => ({
      row: ENTRIES[key][0],
      column: ENTRIES[key][1],
      fields: phases.map(({ entries }) => entries[index]),
    }))
    .filter(({ fields }) => fields.some(({ constant }) => constant !== 0));
  return { coefficient, tensor, metric: metricOf(mesh, tensor) };
}

/** That of a tensor, per phase. */
export function leastEigenvalue(given: Coefficient, grid: Grid): CheckedField[] {
  const matrix = identity(grid.dimension);
  return given.coefficient.map(({ argument }, phase) =>
    derived(
      argument,
      fieldsOf(given).map((fields) => fields[phase]),
      grid,
      (entries) => {
        forEachEntry(
          given,
          (row, column, index) => (matrix.values[row + grid.dimension * column] = entries[index]),
        );
        return Math.min(...symmetricEigen(matrix).values);
      },
    ),
  );
}

/** The fields that make up μ: each entry's, or the one scalar's. */
export function fieldsOf({ coefficient, tensor }: Coefficient): (readonly CheckedField[])[] {
  return tensor?.map(({ fields }) => fields) ?? [coefficient];
}

/** Visits the entries of μ that are not zero, in both triangles. `index` is that in `fieldsOf`. */
export function forEachEntry(
  { tensor, metric }: Coefficient,
  visit: (row: number, column: number, index: number) => void,
): void {
  if (!tensor) return axesOf(metric).forEach((axis) => visit(axis, axis, 0));
  tensor.forEach(({ row, column }, index) => {
    visit(row, column, index);
    if (row !== column) visit(column, row, index);
  });
}
