// The values of an element's polynomials at many points.
import { applyAlong, type SmallMatrix } from '../dense/small-matrix.js';
import type { Region } from '../geometry/region.js';
import { Box } from '../mesh/grid.js';
import type { Points } from '../mesh/point-set.js';
import type { Space } from './space.js';

/** Where a face lies. Across a periodic side, the element's coordinate along `axis` is `shift` greater than the face's. */
export interface Across {
  readonly axis: number;
  readonly shift: number;
}

/** Writes an element's coefficients, in the basis of its box. */
interface Polynomials {
  copyOn(element: number, target: Float64Array): Float64Array;
}

const IN_VOLUME: Across = { axis: -1, shift: 0 };

/** Evaluates on a tensor grid of points in a box, which need not be the element's own. */
export class GridValues {
  private readonly box = new Box();
  /** By the width and the start of the box, relative to the element's. */
  private readonly matrices = new Map<number, Map<number, SmallMatrix>>();
  private readonly usual: SmallMatrix[] = [];
  private readonly factors: SmallMatrix[] = [];
  private readonly coefficients: Float64Array;
  private readonly strides: number[];
  /** In a volume and on a face: per function, the results of each axis in turn. */
  private readonly stages: Float64Array[][][] = [[], []];

  constructor(
    private readonly space: Space,
    private readonly points: Float64Array,
  ) {
    this.coefficients = new Float64Array(space.size);
    this.strides = [1, space.basis.order, space.basis.order * space.basis.order];
  }

  /** A face lies at the region's lower end. The next call overwrites the results. */
  of(
    functions: readonly Polynomials[],
    element: number,
    region: Region,
    { axis: flat, shift }: Across = IN_VOLUME,
  ): Float64Array[] {
    const { factors, space } = this;
    const { lower, width } = space.elements.box(element, this.box);
    const dimension = space.axes.length;
    for (let axis = 0; axis < dimension; axis++) {
      const start = (region.lower[axis] + (axis === flat ? shift : 0) - lower[axis]) / width[axis];
      factors[axis] = this.matrix(start, axis === flat ? 0 : region.width[axis] / width[axis]);
    }
    const results: Float64Array[] = [];
    for (let index = 0; index < functions.length; index++) {
      const stages = (this.stages[flat < 0 ? 0 : 1][index] ??= []);
      let values = functions[index].copyOn(element, this.coefficients);
      let stage = 0;
      // The flat axis goes first, since it leaves least for the others.
      if (flat >= 0)
        values = stages[0] = applyAlong(factors[flat], values, this.strides[flat], stages[stage++]);
      for (let axis = 0, inner = 1; axis < dimension; inner *= factors[axis++].rows)
        if (axis !== flat) values = stages[stage] = applyAlong(factors[axis], values, inner, stages[stage++]);
      results.push(values);
    }
    return results;
  }

  private matrix(start: number, width: number): SmallMatrix {
    // Most are a whole side or all of the box, and small integers are the quickest keys.
    if ((start === 0 || start === 1) && (width === 0 || width === 1))
      return (this.usual[(start + 2 * width) | 0] ??= this.find(start, width));
    return this.find(start, width);
  }

  private find(start: number, width: number): SmallMatrix {
    const known = this.matrices.get(width) ?? this.matrices.set(width, new Map()).get(width)!;
    if (!known.has(start)) {
      const points = width === 0 ? Float64Array.of(start) : this.points.map((t) => start + width * t);
      known.set(start, this.space.basis.valuesAt(points));
    }
    return known.get(start)!;
  }
}

/** Evaluates at points that lie anyhow. */
export class ScatteredValues {
  private readonly box = new Box();
  /** Per axis: the basis at a place in [0, 1]. */
  private readonly factors: Float64Array[];
  private readonly places = new Float64Array(3).fill(NaN);

  constructor(private readonly space: Space) {
    this.factors = [0, 1, 2].map((axis) =>
      axis < space.axes.length ? new Float64Array(space.basis.order) : Float64Array.of(1),
    );
  }

  /** At one point, in grid units. */
  at(polynomial: Float64Array, element: number, point: Float64Array): number {
    this.moveTo(this.space.elements.box(element, this.box), point, 0);
    return this.sum(polynomial);
  }

  of(
    polynomials: readonly Float64Array[],
    element: number,
    { data, stride, count }: Points,
    { axis, shift }: Across = IN_VOLUME,
  ): Float64Array[] {
    const box = this.space.elements.box(element, this.box);
    if (shift !== 0) box.lower[axis] -= shift;
    const values = polynomials.map(() => new Float64Array(count));
    for (let q = 0; q < count; q++) {
      this.moveTo(box, data, stride * q);
      for (let index = 0; index < values.length; index++) values[index][q] = this.sum(polynomials[index]);
    }
    return values;
  }

  /** To the point whose coordinates start at index `first`. */
  private moveTo({ lower, width }: Box, points: Float64Array, first: number): void {
    const { axes, basis } = this.space;
    for (let axis = 0; axis < axes.length; axis++) {
      // Quadrature points come in lines, and so share coordinates.
      const t = (points[first + axis] - lower[axis]) / width[axis];
      if (t !== this.places[axis]) basis.at((this.places[axis] = t), this.factors[axis]);
    }
  }

  private sum(polynomial: Float64Array): number {
    const { 0: x, 1: y, 2: z } = this.factors;
    let sum = 0;
    for (let k = 0, at = 0; k < z.length; k++) {
      for (let j = 0; j < y.length; j++) {
        let line = 0;
        for (let i = 0; i < x.length; i++) line += x[i] * polynomial[at++];
        sum += y[j] * z[k] * line;
      }
    }
    return sum;
  }
}
