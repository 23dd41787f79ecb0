import { gaussRule } from '../basis/legendre.js';
import { applyKronecker, column, dot, maxAbs, sum } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { Place } from '../mesh/place.js';
import type { CheckedField } from '../validation/field.js';
import { ElementSampler, type Space } from './space.js';

/** A member of a space. It holds no WebAssembly memory, so keeping it does not keep a solver. */
export class DgFunction {
  private readonly box = new Box();
  /** Per axis: the basis at a place in [0, 1]. */
  private readonly factors: Float64Array[];
  private readonly places = new Float64Array(3).fill(NaN);

  /** `onBoxes` holds the cut elements' coefficients again, in the bases of their boxes. */
  constructor(
    readonly space: Space,
    readonly coefficients: Float64Array,
    private readonly onBoxes: ReadonlyMap<number, Float64Array>,
  ) {
    this.factors = [0, 1, 2].map((axis) =>
      axis < space.axes.length ? new Float64Array(space.basis.order) : Float64Array.of(1),
    );
  }

  at({ element, point }: Place): number {
    return this.valueIn(this.space.elements.box(element, this.box), this.on(element), point, 0);
  }

  /** At the point whose coordinates start at index `first`. */
  private valueIn(
    { lower, width }: Box,
    coefficients: Float64Array,
    points: Float64Array,
    first: number,
  ): number {
    const { axes, basis } = this.space;
    for (let axis = 0; axis < axes.length; axis++) {
      // Quadrature points come in lines, and so share coordinates.
      const t = (points[first + axis] - lower[axis]) / width[axis];
      if (t !== this.places[axis]) basis.at((this.places[axis] = t), this.factors[axis]);
    }
    const { 0: x, 1: y, 2: z } = this.factors;
    let sum = 0;
    for (let k = 0, at = 0; k < z.length; k++) {
      for (let j = 0; j < y.length; j++)
        for (let i = 0; i < x.length; i++) sum += x[i] * y[j] * z[k] * coefficients[at++];
    }
    return sum;
  }

  integral(): number {
    const { elements, grid, constant, rules, size } = this.space;
    let total = 0;
    for (let element = 0; element < elements.count; element++) {
      const weights = rules?.volumes.get(element)?.weights();
      // The first mode of a cut element is the function 1, and the others are orthogonal to it.
      if (weights) total += sum(weights) * this.coefficients[element * size];
      else total += elements.box(element, this.box).measure(grid) * dot(constant, this.on(element));
    }
    return total;
  }

  /** With two more Gauss points than the solver uses: at its own, the error is unusually small. */
  l2Distance(fields: readonly CheckedField[]): number {
    const { space } = this;
    const rule = gaussRule(space.basis.order + 2);
    const toPoints = space.perAxis(space.basis.valuesAt(rule.points));
    const weights = applyKronecker(space.perAxis(column(rule.weights)), Float64Array.of(1));
    const sampler = new ElementSampler(space, rule.points);
    const exact = new Float64Array(weights.length);
    let distance = 0;
    const include = (pointWeights: Float64Array, errors: Float64Array, measure: number): void => {
      // Relative to the largest, so that the squares neither underflow nor overflow.
      const unit = maxAbs(errors) || 1;
      let squares = 0;
      for (let q = 0; q < errors.length; q++) squares += pointWeights[q] * (errors[q] / unit) ** 2;
      distance = Math.hypot(distance, unit * Math.sqrt(squares * measure));
    };
    for (let element = 0; element < space.elements.count; element++) {
      const field = fields[space.phaseOf(element)];
      const points = space.rules?.volumes.get(element);
      if (points) {
        const errors = points.sample(space.grid, field);
        const [box, coefficients] = [space.elements.box(element, this.box), this.on(element)];
        points.read(({ data, stride, count }) => {
          for (let q = 0; q < count; q++) errors[q] -= this.valueIn(box, coefficients, data, stride * q);
        });
        include(points.weights(), errors, 1);
        continue;
      }
      sampler.sample(field, element, exact);
      const errors = applyKronecker(toPoints, this.on(element));
      for (let q = 0; q < errors.length; q++) errors[q] -= exact[q];
      include(weights, errors, sampler.box.measure(space.grid));
    }
    return distance;
  }

  nodalValues(): Float64Array {
    const { space } = this;
    const toNodal = space.perAxis(space.basis.toNodal);
    const values = new Float64Array(space.unknowns);
    for (let element = 0; element < space.elements.count; element++)
      values.set(applyKronecker(toNodal, this.on(element)), element * space.size);
    return values;
  }

  private on(element: number): Float64Array {
    return (
      this.onBoxes.get(element) ??
      this.coefficients.subarray(element * this.space.size, (element + 1) * this.space.size)
    );
  }
}

/** The Gauss–Lobatto nodes of each element's box, one array per axis. */
export function nodeCoordinates(space: Space): Float64Array[] {
  const { order, nodes } = space.basis;
  const coordinates = space.axes.map(() => new Float64Array(space.unknowns));
  const sampler = new ElementSampler(space, nodes);
  for (let element = 0; element < space.elements.count; element++) {
    sampler.visit(element);
    coordinates.forEach((along, axis) => {
      const stride = order ** axis;
      for (let node = 0; node < space.size; node++) {
        along[element * space.size + node] = sampler.coordinates[axis][Math.floor(node / stride) % order];
      }
    });
  }
  return coordinates;
}
