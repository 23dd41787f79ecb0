// Rules on elements and on faces, whole or cut, behind one description.
import { gaussRule, type Rule1D } from '../basis/legendre.js';
import { applyKronecker, column, sum } from '../dense/small-matrix.js';
import type { End, Face } from '../forms/faces.js';
import { Box } from '../mesh/grid.js';
import type { Points, PointSet } from '../mesh/point-set.js';
import type { DgFunction } from '../space/dg-function.js';
import { GridValues, ScatteredValues } from '../space/point-values.js';
import type { Space } from '../space/space.js';

/** Called with a point's number and physical position, and on a face with the normal. */
export type PointVisitor = (
  q: number,
  x: number,
  y: number,
  z: number,
  nx: number,
  ny: number,
  nz: number,
) => void;

const AT_LOWER = Float64Array.of(0);
const PRIMES = [7, 11, 23, 47, 97];

/** The rule on the element or face last entered. Cut ones have their own points, and whole ones `order` Gauss points per axis. */
export class Quadrature {
  /** Times `measure`, they add up to the volume or the area. */
  weights: Float64Array = AT_LOWER;
  measure = 1;
  private element = 0;
  private face?: Face = undefined;
  private points?: PointSet = undefined;
  private box = new Box();
  private readonly ownBox = new Box();
  private readonly rule: Rule1D;
  private readonly onCell: Float64Array;
  private readonly onSide: Float64Array;
  private readonly onGrid: Record<End, GridValues>;
  /** Of a cut element's points, one in so many is used. */
  private skip = 1;
  private readonly scattered: ScatteredValues;
  private readonly coordinates: Float64Array[];

  constructor(
    private readonly space: Space,
    order = space.basis.order,
  ) {
    this.rule = gaussRule(order);
    const factors = space.perAxis(column(this.rule.weights));
    [this.onCell, this.onSide] = [0, 1].map((skip) =>
      applyKronecker(factors.slice(skip), Float64Array.of(1)),
    );
    this.onGrid = {
      inner: new GridValues(space, this.rule.points),
      outer: new GridValues(space, this.rule.points),
    };
    this.scattered = new ScatteredValues(space);
    this.coordinates = [0, 1, 2].map(() => new Float64Array(order));
  }

  /** Where a rough mean will do, a cut element's rule may be thinned to about the `most` points. */
  enterElement(element: number, most = Infinity): this {
    const { elements, rules, grid } = this.space;
    this.element = element;
    this.face = undefined;
    this.points = rules?.volumes.get(element);
    this.box = elements.box(element, this.ownBox);
    this.weights = this.points?.weights() ?? this.onCell;
    this.measure = this.points ? 1 : this.box.measure(grid);
    // A prime, so that it does not keep in step with the lines of points.
    this.skip = this.points ? (PRIMES.findLast((prime) => prime * most <= this.weights.length) ?? 1) : 1;
    if (this.skip === 1) return this;
    const kept = this.weights.filter((_, q) => q % this.skip === 0);
    [this.weights, this.measure] = [kept, sum(this.weights) / sum(kept)];
    return this;
  }

  /** The Gauss points of an element's box, of which on a cut element those outside it have no weight. */
  enterBox(element: number): this {
    const { elements, grid, cut } = this.space;
    this.enterElement(element);
    if (!this.points) return this;
    const { lower, width } = this.box;
    const { points } = this.rule;
    const point = new Float64Array(3);
    [this.points, this.skip, this.measure] = [undefined, 1, elements.box(element, this.ownBox).measure(grid)];
    this.weights = this.onCell.map((weight, q) => {
      for (let axis = 0, rest = q; axis < grid.dimension; axis++, rest = Math.floor(rest / points.length))
        point[axis] = lower[axis] + width[axis] * points[rest % points.length];
      return cut!.elementAt(point) === element ? weight : 0;
    });
    return this;
  }

  enterFace(face: Face): this {
    this.face = face;
    this.skip = 1;
    this.points = face.facet?.points;
    this.box = face.box;
    this.weights = this.points?.weights() ?? this.onSide;
    this.measure = face.area;
    return this;
  }

  /** Each function at the points, until the next call for this end. On a face, they are its traces from that end. */
  valuesOf(functions: readonly DgFunction[], end: End = 'inner'): Float64Array[] {
    const { face } = this;
    const element = !face ? this.element : end === 'inner' ? face.inner : face.outer;
    const across = face && { axis: face.axis, shift: end === 'outer' ? face.shift : 0 };
    if (!this.points) return this.onGrid[end].of(functions, element, this.box, across);
    return this.read((points) =>
      this.scattered.of(
        functions.map((f) => f.on(element)),
        element,
        points,
        across,
      ),
    );
  }

  /** On a face: the component along n of a vector, given at the points. */
  alongNormal(vector: readonly Float64Array[]): Float64Array {
    const { axis, sign } = this.face!;
    if (axis >= 0) return sign > 0 ? vector[axis] : vector[axis].map((value) => -value);
    return this.read(({ data, stride, count }) => {
      const values = new Float64Array(count);
      for (let k = 0; k < vector.length; k++)
        for (let q = 0; q < count; q++) values[q] += vector[k][q] * data[stride * q + 4 + k];
      return values;
    });
  }

  integral(valueAt: (q: number) => number): number {
    const { weights } = this;
    let total = 0;
    for (let q = 0; q < weights.length; q++) total += weights[q] * valueAt(q);
    return total * this.measure;
  }

  /** A function of position at the points. */
  sample(field: { at(x: number, y: number, z: number): number }): Float64Array {
    const values = new Float64Array(this.weights.length);
    this.forEachPoint((q, x, y, z) => (values[q] = this.weights[q] > 0 ? field.at(x, y, z) : 0));
    return values;
  }

  forEachPoint(visit: PointVisitor): void {
    if (this.points) return this.forEachOwnPoint(visit);
    const { grid, axes } = this.space;
    const axis = this.face ? this.face.axis : -1;
    const sign = this.face ? this.face.sign : 0;
    const { 0: x, 1: y, 2: z } = this.coordinates;
    const along = (k: number): Float64Array => (k === axis || k >= axes.length ? AT_LOWER : this.rule.points);
    for (let k = 0; k < 3; k++) this.box.place(grid, k, along(k), this.coordinates[k]);
    for (let k = 0, q = 0, layers = along(2).length; k < layers; k++)
      for (let j = 0, lines = along(1).length; j < lines; j++)
        for (let i = 0, length = along(0).length; i < length; i++)
          visit(q++, x[i], y[j], z[k], axis === 0 ? sign : 0, axis === 1 ? sign : 0, axis === 2 ? sign : 0);
  }

  private forEachOwnPoint(visit: PointVisitor): void {
    const { lower, spacing } = this.space.grid;
    this.read(({ data, stride, count }) => {
      for (let q = 0, at = 0; q < count; q++, at += stride) {
        const x = lower[0] + spacing[0] * data[at];
        const y = lower[1] + spacing[1] * data[at + 1];
        const z = lower[2] + spacing[2] * data[at + 2];
        if (this.face) visit(q, x, y, z, data[at + 4], data[at + 5], data[at + 6]);
        else visit(q, x, y, z, 0, 0, 0);
      }
    });
  }

  private read<T>(use: (points: Points) => T): T {
    return this.points!.read(({ data, stride }) =>
      use({ data, stride: stride * this.skip, count: this.weights.length }),
    );
  }
}
