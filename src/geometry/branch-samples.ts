// Sorts samples of a level set with kinks into its smooth branches, and fits a polynomial to each.
import { UnionFind } from '../collections/union-find.js';
import { dot } from '../dense/small-matrix.js';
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

/** Writes T₀′(t), T₁′(t), …, which are k Uₖ₋₁. */
function chebyshevSlopes(t: number, slopes: Float64Array): void {
  for (let k = 1, before = 0, u = 1; k < slopes.length; k++) {
    slopes[k] = k * u;
    const next = 2 * t * u - before;
    before = u;
    u = next;
  }
}

/** A least-squares problem for the coefficients of all Tᵢ Tⱼ Tₖ up to a total degree. */
class SeriesFit {
  /** i, j and k of each in turn. */
  readonly modes: number[] = [];
  readonly matrix: Float64Array;
  readonly solution: Float64Array;
  private readonly row: Float64Array;

  constructor(degree: number, dimension: number) {
    for (let k = 0; k <= (dimension === 3 ? degree : 0); k++)
      for (let j = 0; j + k <= degree; j++)
        for (let i = 0; i + j + k <= degree; i++) this.modes.push(i, j, k);
    const n = this.modes.length / 3;
    this.matrix = new Float64Array(n * n);
    this.solution = new Float64Array(n);
    this.row = new Float64Array(n);
  }

  /** Asks for Σ c x[i] y[j] z[k] = value. */
  add(x: Float64Array, y: Float64Array, z: Float64Array, weight: number, value: number): void {
    const { modes, matrix, solution, row } = this;
    for (let i = 0, n = row.length; i < n; i++) {
      const entry = (row[i] = weight * x[modes[3 * i]] * y[modes[3 * i + 1]] * z[modes[3 * i + 2]]);
      solution[i] += entry * weight * value;
      for (let j = 0, at = i * n; entry !== 0 && j <= i; j++) matrix[at++] += entry * row[j];
    }
  }
}

/** The Chebyshev series that is closest to the samples: a plane, or else a `curved` one. */
export function fitBranch(
  probes: readonly Probe[],
  dimension: number,
  curved: boolean,
): { counts: number[]; coefficients: number[] } {
  const degree = curved ? DEGREE[dimension] : 1;
  const fit = new SeriesFit(degree, dimension);
  const { modes, matrix, solution } = fit;
  const n = solution.length;
  const [x, y, z, slope] = [0, 1, 2, 3].map(() => new Float64Array(degree + 1));
  // What is fitted is the rest after one tangent plane, so that a plane comes out exactly.
  const [tangent] = probes;
  const offset = tangent.value - dot(tangent.point, tangent.slopes);
  // A few times as many equations as unknowns are enough.
  const slopesEvery = probes.length > 3 * n && curved ? Infinity : Math.ceil(probes.length / n) | 1;
  probes.forEach(({ point, value, slopes }, index) => {
    chebyshevValues(point[0], degree + 1, x);
    chebyshevValues(point[1], degree + 1, y);
    chebyshevValues(point[2], degree + 1, z);
    fit.add(x, y, z, 1, value - offset - dot(point, tangent.slopes));
    for (let axis = 0; axis < dimension && index % slopesEvery === 0; axis++) {
      chebyshevSlopes(point[axis], slope);
      fit.add(
        axis === 0 ? slope : x,
        axis === 1 ? slope : y,
        axis === 2 ? slope : z,
        SLOPE_WEIGHT,
        slopes[axis] - tangent.slopes[axis],
      );
    }
  });
  for (let mode = 0; mode < n; mode++) {
    const total = modes[3 * mode] + modes[3 * mode + 1] + modes[3 * mode + 2];
    if (total > 1) matrix[mode * (n + 1)] += DECAY ** (2 * (degree + 2 - total));
  }
  solveNormal(matrix, solution);
  const counts = [degree + 1, degree + 1, dimension === 3 ? degree + 1 : 1];
  const coefficients = zeros(counts[0] * counts[1] * counts[2]);
  for (let mode = 0; mode < n; mode++)
    coefficients[modes[3 * mode] + counts[0] * (modes[3 * mode + 1] + counts[1] * modes[3 * mode + 2])] =
      solution[mode];
  coefficients[0] += offset;
  for (let axis = 0; axis < dimension; axis++) coefficients[counts[0] ** axis] += tangent.slopes[axis];
  return { counts, coefficients };
}
