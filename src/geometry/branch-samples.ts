// Sorts samples of a level set with kinks into its smooth branches, and fits a polynomial to each.
import { UnionFind } from '../collections/union-find.js';
import { chebyshevInterpolation, chebyshevValues, zeros } from './chebyshev.js';
import type { Surface } from './formula.js';
import type { Region } from './region.js';
import { valueAt } from './sampling.js';

/** By dimension: the samples per axis, and the total degree of a curved branch. */
const SAMPLES = [0, 0, 10, 6];
const DEGREE = [0, 0, 6, 4];
/** Of the differences that give slopes, on [−1, 1]. */
const STEP = 1e-5;
/** Slopes are less accurate than values, and count only where those leave the fit open. */
const SLOPE_WEIGHT = 1e-2;
/** A coefficient is expected to be smaller by this with each degree. */
const DECAY = 0.1;

/** A value and a gradient at a point of the reference cube. */
export interface Probe {
  readonly point: readonly number[];
  readonly value: number;
  readonly slopes: readonly number[];
}

export function probe(surface: Surface, region: Region, dimension: number, point: readonly number[]): Probe {
  const { 0: x, 1: y, 2: z } = point;
  const at = (dx: number, dy: number, dz: number): number => valueAt(surface, region, x + dx, y + dy, z + dz);
  const slopes = [
    at(STEP, 0, 0) - at(-STEP, 0, 0),
    at(0, STEP, 0) - at(0, -STEP, 0),
    dimension === 3 ? at(0, 0, STEP) - at(0, 0, -STEP) : 0,
  ];
  return { point, value: at(0, 0, 0), slopes: slopes.map((rise) => rise / (2 * STEP)) };
}

const length = (a: readonly number[]): number => Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
const difference = (a: readonly number[], b: readonly number[], scale = 1): number[] => [
  scale * (a[0] - b[0]),
  scale * (a[1] - b[1]),
  scale * (a[2] - b[2]),
];

/** Groups of samples with no kink between them, largest first. At a kink the gradient changes unlike on either side. */
export function smoothGroups(surface: Surface, region: Region, dimension: number): Probe[][] {
  const count = SAMPLES[dimension];
  const { nodes } = chebyshevInterpolation(count);
  // The grid is a little askew, since kinks tend to lie on lines of symmetry.
  const place = (index: number, axis: number): number =>
    axis < dimension
      ? (0.99 - 0.003 * axis) * nodes[Math.floor(index / count ** axis) % count] + 0.0017 * (axis + 1)
      : 0;
  const probes = Array.from({ length: count ** dimension }, (_, index) =>
    probe(surface, region, dimension, [place(index, 0), place(index, 1), place(index, 2)]),
  );
  const groups = new UnionFind(probes.length);
  for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= count) {
    const bends = probes.map(({ point, slopes }, index) => {
      const next = Math.floor(index / stride) % count < count - 1 ? probes[index + stride] : undefined;
      return next && difference(next.slopes, slopes, 1 / (next.point[axis] - point[axis]));
    });
    bends.forEach((bend, index) => {
      if (!bend) return;
      const isLike = (other?: number[]): boolean =>
        other !== undefined && length(difference(bend, other)) < 0.4 * length(bend);
      if (
        length(bend) <= 1e-3 * length(probes[index].slopes) ||
        isLike(bends[index - stride]) ||
        isLike(bends[index + stride])
      )
        groups.join(index, index + stride);
    });
  }
  const { labels, count: found } = groups.label();
  const lists = Array.from({ length: found }, (): Probe[] => []);
  probes.forEach((item, index) => lists[labels[index]].push(item));
  return lists.sort((a, b) => b.length - a.length);
}

/** Solves the normal equations, whose lower triangle is given by rows, in place. */
function solveNormal(matrix: Float64Array, x: Float64Array): void {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = matrix[i * n + j];
      for (let k = 0; k < j; k++) sum -= matrix[i * n + k] * matrix[j * n + k];
      matrix[i * n + j] =
        j < i ? sum / matrix[j * n + j] : Math.sqrt(Math.max(sum, 1e-14 * matrix[i * n + i]));
      if (j < i) x[i] -= matrix[i * n + j] * x[j];
    }
    x[i] /= matrix[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) x[i] -= matrix[k * n + i] * x[k];
    x[i] /= matrix[i * n + i];
  }
}

/** The Chebyshev series that is closest to the samples: a plane, or else a `curved` one. */
export function fitBranch(
  probes: readonly Probe[],
  dimension: number,
  curved: boolean,
): { counts: number[]; coefficients: number[] } {
  const degree = curved ? DEGREE[dimension] : 1;
  const counts = [degree + 1, degree + 1, dimension === 3 ? degree + 1 : 1];
  const modes: number[][] = [];
  for (let k = 0; k < counts[2]; k++)
    for (let j = 0; j + k <= degree; j++) for (let i = 0; i + j + k <= degree; i++) modes.push([i, j, k]);
  const n = modes.length;
  const [matrix, solution, row] = [new Float64Array(n * n), new Float64Array(n), new Float64Array(n)];
  const addRow = (x: Float64Array, y: Float64Array, z: Float64Array, weight: number, value: number): void => {
    for (let i = 0; i < n; i++) {
      row[i] = weight * x[modes[i][0]] * y[modes[i][1]] * z[modes[i][2]];
      solution[i] += row[i] * weight * value;
      for (let j = 0; j <= i; j++) matrix[i * n + j] += row[i] * row[j];
    }
  };
  const [x, y, z, slope] = [0, 1, 2, 3].map(() => new Float64Array(degree + 1));
  // What is fitted is the rest after one tangent plane, so that a plane comes out exactly.
  const [tangent] = probes;
  const offset = tangent.point.reduce((sum, t, axis) => sum - t * tangent.slopes[axis], tangent.value);
  for (const { point, value, slopes } of probes) {
    [x, y, z].forEach((along, axis) => chebyshevValues(point[axis], degree + 1, along));
    addRow(
      x,
      y,
      z,
      1,
      point.reduce((rest, t, axis) => rest - t * tangent.slopes[axis], value - offset),
    );
    for (let axis = 0; axis < dimension && (!curved || probes.length < 3 * n); axis++) {
      // Tₖ′ = k Uₖ₋₁
      for (let k = 1, before = 0, u = 1; k <= degree; k++)
        [slope[k], before, u] = [k * u, u, 2 * point[axis] * u - before];
      addRow(
        axis === 0 ? slope : x,
        axis === 1 ? slope : y,
        axis === 2 ? slope : z,
        SLOPE_WEIGHT,
        slopes[axis] - tangent.slopes[axis],
      );
    }
  }
  modes.forEach(([i, j, k], mode) => {
    if (i + j + k > 1) matrix[mode * (n + 1)] += DECAY ** (2 * (degree + 2 - i - j - k));
  });
  solveNormal(matrix, solution);
  const coefficients = zeros(counts[0] * counts[1] * counts[2]);
  modes.forEach(([i, j, k], mode) => {
    const known = i + j + k === 0 ? offset : i + j + k === 1 ? tangent.slopes[j + 2 * k] : 0;
    coefficients[i + counts[0] * (j + counts[1] * k)] = known + solution[mode];
  });
  return { counts, coefficients };
}
