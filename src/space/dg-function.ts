import { applyKronecker, dot, sum } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { Place } from '../mesh/place.js';
import { ScatteredValues } from './point-values.js';
import { ElementSampler, type Space } from './space.js';

/** A member of a space. It holds no WebAssembly memory, so keeping it does not keep a solver. */
export class DgFunction {
  /** How often any has been evaluated. It tells whether a user's function depends on one. */
  static reads = 0;
  private readonly box = new Box();
  private readonly values: ScatteredValues;

  /** `onBoxes` holds the cut elements' coefficients again, in the bases of their boxes. */
  constructor(
    readonly space: Space,
    readonly coefficients: Float64Array,
    private readonly onBoxes: ReadonlyMap<number, Float64Array>,
  ) {
    this.values = new ScatteredValues(space);
  }

  at({ element, point }: Place): number {
    DgFunction.reads++;
    return this.values.at(this.on(element), element, point);
  }

  integral(): number {
    const { elements, grid, constant, rules, size } = this.space;
    let total = 0;
    for (let element = 0; element < elements.count; element++) {
      if (!this.space.owns(element)) continue;
      const weights = rules?.volumes.get(element)?.weights();
      // The first mode of a cut element is the function 1, and the others are orthogonal to it.
      if (weights) total += sum(weights) * this.coefficients[element * size];
      else total += elements.box(element, this.box).measure(grid) * dot(constant, this.on(element));
    }
    return this.space.ranks.sum(total);
  }

  nodalValues(): Float64Array {
    const { space } = this;
    const toNodal = space.perAxis(space.basis.toNodal);
    const values = new Float64Array(space.unknowns);
    for (let element = 0; element < space.elements.count; element++)
      values.set(applyKronecker(toNodal, this.on(element)), element * space.size);
    return values;
  }

  /** The same as `on`, without a new array. */
  copyOn(element: number, target: Float64Array): Float64Array {
    const own = this.onBoxes.size > 0 ? this.onBoxes.get(element) : undefined;
    const from = own ?? this.coefficients;
    const first = own ? 0 : element * target.length;
    for (let mode = 0; mode < target.length; mode++) target[mode] = from[first + mode];
    return target;
  }

  /** The coefficients in the basis of the element's box. */
  on(element: number): Float64Array {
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
