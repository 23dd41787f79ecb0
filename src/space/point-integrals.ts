import { chebyshevInterpolation, chebyshevValues } from '../geometry/chebyshev.js';
import type { Region } from '../geometry/region.js';
import { applyAlong, applyKronecker, type SmallMatrix } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { PointSet } from '../mesh/point-set.js';
import type { CheckedField } from '../validation/field.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import type { Space } from './space.js';

/** An element seen from a rule's coordinates, which differ from its own by `shift` along `axis`. */
export interface View {
  readonly element: number;
  readonly axis?: number;
  readonly shift?: number;
}

/** Σ w T_a(x) T_b(y) T_c(z) over a rule, on the rule's own bounding box. */
export interface Moments {
  readonly bounds: Region;
  readonly counts: number[];
  readonly values: Float64Array;
}

/** Points per call of the kernel. */
const CHUNK = 128;

function boundsOf({ data, stride, count }: PointSet): Region {
  const lower = [Infinity, Infinity, Infinity];
  const upper = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < count * stride; at += stride) {
    for (let axis = 0; axis < 3; axis++) {
      if (data[at + axis] < lower[axis]) lower[axis] = data[at + axis];
      if (data[at + axis] > upper[axis]) upper[axis] = data[at + axis];
    }
  }
  return { lower, width: upper.map((end, axis) => end - lower[axis]) };
}

export function sampleAtPoints(
  { grid }: Space,
  field: CheckedField,
  { data, stride, count }: PointSet,
): Float64Array {
  const samples = new Float64Array(count);
  if (field.constant !== undefined) return samples.fill(field.constant);
  const { lower, spacing } = grid;
  for (let q = 0, at = 0; q < count; q++, at += stride) {
    const x = lower[0] + spacing[0] * data[at];
    const y = lower[1] + spacing[1] * data[at + 1];
    const z = lower[2] + spacing[2] * data[at + 2];
    samples[q] =
      stride > 4 ? field.onFace(x, y, z, data[at + 4], data[at + 5], data[at + 6]) : field.at(x, y, z);
  }
  return samples;
}

/**
 * Integrals of basis functions over a quadrature rule. The rule is first reduced to its moments of degree 2p,
 * from which each block follows by sum factorisation, at a cost that is independent of the number of points.
 */
export class PointIntegrals {
  private readonly work: Address[];
  /** Where entry (i₁ j₁ i₂ j₂ …) of a factorised block belongs in a column-major one. */
  private readonly places: Int32Array;
  private readonly box = new Box();

  constructor(
    private readonly heap: Heap,
    private readonly space: Space,
  ) {
    const { size, axes } = space;
    const n = space.basis.order;
    const most = Math.max(size * size, (2 * n) ** axes.length, 4 * n * n * CHUNK);
    this.work = [0, 1, 2].map(() => heap.allocate(8 * most));
    this.places = new Int32Array(size * size).map((_, at) =>
      axes.reduce((place, axis) => {
        const pair = Math.floor(at / n ** (2 * axis)) % (n * n);
        return place + n ** axis * ((pair % n) + size * Math.floor(pair / n));
      }, 0),
    );
  }

  /** Enough moments for one polynomial, or for the product of two. */
  moments(points: PointSet, weights: Float64Array, factors: 1 | 2): Moments {
    const { data, stride, count } = points;
    const bounds = boundsOf(points);
    const counts = [0, 1, 2].map((axis) =>
      bounds.width[axis] > 0 ? factors * (this.space.basis.order - 1) + 1 : 1,
    );
    const [nx, ny, nz] = counts;
    const [alongX, across, result] = this.work;
    const { f64, kernels } = this.heap;
    const values = this.heap.doubles(result, nx * ny * nz).fill(0);
    const [x0, y0, z0] = Array.from(bounds.lower);
    const [sx, sy, sz] = Array.from(bounds.width, (width) => (width > 0 ? 2 / width : 0));
    const [y, z] = [new Float64Array(ny), new Float64Array(nz)];
    for (let first = 0; first < count; first += CHUNK) {
      const length = Math.min(CHUNK, count - first);
      for (let q = 0, at = first * stride, to = across >>> 3; q < length; q++, at += stride) {
        chebyshevValues((data[at] - x0) * sx - 1, nx, f64, (alongX >>> 3) + q * nx);
        chebyshevValues((data[at + 1] - y0) * sy - 1, ny, y);
        chebyshevValues((data[at + 2] - z0) * sz - 1, nz, z);
        for (let k = 0; k < nz; k++) {
          const weight = weights[first + q] * z[k];
          for (let j = 0; j < ny; j++) f64[to++] = weight * y[j];
        }
      }
      kernels.gemm(nx, ny * nz, length, 1, alongX, 8, 8 * nx, across, 8 * ny * nz, 8, result, 8 * nx);
    }
    return { bounds, counts, values: values.slice() };
  }

  /** Σ w v, for each basis function v of an element's box. */
  vector(points: PointSet, weights: Float64Array, test: View): Float64Array {
    const moments = this.moments(points, weights, 1);
    return applyKronecker(
      this.space.axes.map((axis) => this.expansion(moments, axis, test)),
      moments.values,
    );
  }

  /** Adds scale · Σ w u v to the dense block at `target`. */
  addBlock(moments: Moments, test: View, trial: View, scale: number, target: Address): void {
    const { f64, kernels } = this.heap;
    const table = this.work[2];
    let [source, result] = this.work;
    let length = moments.values.length;
    f64.set(moments.values, source / 8);
    // Each step contracts the first index and appends the pair (i, j) as the last.
    for (const axis of this.space.axes) {
      const { rows: pairs, columns: terms, values } = this.expansion(moments, axis, test, trial);
      const rest = length / terms;
      f64.set(values, table / 8);
      f64.fill(0, result / 8, result / 8 + (length = rest * pairs));
      kernels.gemm(rest, pairs, terms, 1, source, 8 * terms, 8, table, 8 * pairs, 8, result, 8 * rest);
      [source, result] = [result, source];
    }
    const { places } = this;
    const block = this.heap.doubles(target, length);
    const entries = this.heap.doubles(source, length);
    for (let at = 0; at < entries.length; at++) block[places[at]] += scale * entries[at];
  }

  free(): void {
    for (const address of this.work) this.heap.free(address);
  }

  /** The Chebyshev coefficients of each φᵢ, or each φᵢ φⱼ, along one axis of the bounds. */
  private expansion({ bounds, counts }: Moments, axis: number, test: View, trial?: View): SmallMatrix {
    const { basis, elements } = this.space;
    const { nodes, toCoefficients } = chebyshevInterpolation(counts[axis]);
    const atNodes = (view: View): Float64Array[] => {
      const { lower, width } = elements.box(view.element, this.box);
      const start = bounds.lower[axis] + (view.axis === axis ? view.shift! : 0) - lower[axis];
      return Array.from(nodes, (t) => basis.at((start + (bounds.width[axis] * (t + 1)) / 2) / width[axis]));
    };
    const n = basis.order;
    const [v, u] = [atNodes(test), trial && atNodes(trial)];
    const rows = u ? n * n : n;
    const samples = new Float64Array(rows * nodes.length);
    for (let q = 0, at = 0; q < nodes.length; q++) {
      for (let j = 0; j < rows / n; j++)
        for (let i = 0; i < n; i++) samples[at++] = u ? v[q][i] * u[q][j] : v[q][i];
    }
    return { rows, columns: nodes.length, values: applyAlong(toCoefficients, samples, rows) };
  }
}
