import { gaussRule } from '../basis/legendre.js';
import { InputError } from '../errors.js';
import { applyKronecker, column, dot, transposed } from '../linalg/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { MeshData } from '../mesh/mesh.js';
import { checkNumber } from '../validation/checks.js';
import { formatPoint, type CheckedField } from '../validation/field.js';
import { ElementSampler, type Space } from './space.js';

/** How far outside the box, in cells, a point is still taken to be on its side. */
const SIDE_TOLERANCE = 1e-9;

/** A point of the mesh, in grid units. */
export interface Place {
  readonly element: number;
  readonly point: Float64Array;
}

export function locate({ tree }: MeshData, position: readonly (number | undefined)[]): Place {
  const { dimension, lower, spacing, cells, periodic } = tree.grid;
  const point = new Float64Array(3);
  for (let axis = 0; axis < dimension; axis++) {
    let t = (checkNumber('xyz'[axis], position[axis]) - lower[axis]) / spacing[axis];
    if (t < -SIDE_TOLERANCE || t > cells[axis] + SIDE_TOLERANCE) {
      if (!periodic[axis])
        throw new InputError(
          'point',
          `${formatPoint(position.slice(0, dimension) as number[], dimension)} is outside the box`,
        );
      t -= cells[axis] * Math.floor(t / cells[axis]);
    }
    point[axis] = Math.max(0, Math.min(cells[axis], t));
  }
  return { element: tree.locate(point), point };
}

/** A member of a space. It holds no WebAssembly memory, so keeping it does not keep a solver. */
export class DgFunction {
  private readonly box = new Box();

  constructor(
    readonly space: Space,
    readonly coefficients: Float64Array,
  ) {}

  at({ element, point }: Place): number {
    const { elements, axes, basis } = this.space;
    const { lower, width } = elements.box(element, this.box);
    const rows = axes.map((axis) => transposed(column(basis.at((point[axis] - lower[axis]) / width[axis]))));
    return applyKronecker(rows, this.on(element))[0];
  }

  integral(): number {
    const { elements, grid, constant } = this.space;
    let sum = 0;
    for (let element = 0; element < elements.count; element++) {
      sum += elements.box(element, this.box).measure(grid) * dot(constant, this.on(element));
    }
    return sum;
  }

  /** With two more Gauss points than the solver uses: at its own, the error is unusually small. */
  l2Distance(fields: readonly CheckedField[]): number {
    const { space } = this;
    const rule = gaussRule(space.basis.order + 2);
    const toPoints = space.perAxis(space.basis.valuesAt(rule.points));
    const weights = applyKronecker(space.perAxis(column(rule.weights)), Float64Array.of(1));
    const sampler = new ElementSampler(space, rule.points);
    const exact = new Float64Array(weights.length);
    let sum = 0;
    for (let element = 0; element < space.elements.count; element++) {
      sampler.sample(fields[0], element, exact);
      const values = applyKronecker(toPoints, this.on(element));
      let squares = 0;
      for (let q = 0; q < weights.length; q++) squares += weights[q] * (values[q] - exact[q]) ** 2;
      sum += squares * sampler.box.measure(space.grid);
    }
    return Math.sqrt(sum);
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
    return this.coefficients.subarray(element * this.space.size, (element + 1) * this.space.size);
  }
}

/** The Gauss–Lobatto nodes, one array per axis. */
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
