import { InputError } from '../index.js';
import { whyReserved, type ShapeTree } from '../options/shape.js';
import { commonDimension, readShape, reject, shapeOf, type Shape, type ShapeLike } from './arguments.js';

/** Parts of the same kind are taken in, so that a shape that is built up in a loop stays shallow. */
function junction(call: string, all: boolean, shapes: readonly ShapeLike[], outsideFrom = Infinity): Shape {
  if (shapes.length === 0) throw new InputError(call, 'needs at least one shape');
  let common: number | undefined;
  const parts = shapes.flatMap((shape, index): readonly ShapeTree[] => {
    const { tree, dimension } = readShape(`${call}[${index}]`, shape);
    common = commonDimension(`${call}[${index}]`, common, dimension);
    if (index >= outsideFrom) return [{ kind: 'complement', part: tree }];
    return tree.kind === 'junction' && tree.all === all ? tree.parts : [tree];
  });
  return shapeOf({ kind: 'junction', all, parts }, common);
}

/**
 * What lies in any of the shapes.
 * @example
 * console.log(union(ball([0, 0], 1), ball([3, 0], 1))(3, 0)); // -1
 */
export function union(...shapes: ShapeLike[]): Shape {
  return junction('union', false, shapes);
}

/**
 * What lies in all of the shapes.
 * @example
 * console.log(intersection(ball([0, 0], 1), ball([1, 0], 1))(0.5, 0)); // -0.5
 */
export function intersection(...shapes: ShapeLike[]): Shape {
  return junction('intersection', true, shapes);
}

/**
 * What lies in the first shape and in none of the rest.
 * @example
 * console.log(difference(ball([0, 0], 2), ball([0, 0], 1))(0, 0)); // 1
 */
export function difference(first: ShapeLike, ...rest: ShapeLike[]): Shape {
  return junction('difference', true, [first, ...rest], 1);
}

/**
 * What lies outside the shape.
 * @example
 * console.log(complement(ball([0, 0], 1))(3, 0)); // -2
 */
export function complement(shape: ShapeLike): Shape {
  const { tree, dimension } = readShape('complement', shape);
  return shapeOf({ kind: 'complement', part: tree }, dimension);
}

/**
 * The same shape. The part of the domain's boundary that lies on its surface takes conditions under this name.
 * @example
 * const domain = difference(ball([0.5, 0.5], 0.4), named('wire', ball([0.5, 0.5], 0.1)));
 * const boundary = { wire: { dirichlet: 1 }, default: { dirichlet: 0 } };
 * console.log(solvePoisson(createMesh({ cells: [16, 16], domain }), { degree: 3, boundary }).at(0.7, 0.5)); // 0.500
 */
export function named(name: string, shape: ShapeLike): Shape {
  if (typeof name !== 'string' || name === '') reject('named.name', 'a name', name);
  const reserved = whyReserved(name);
  if (reserved) throw new InputError('named.name', reserved);
  const { tree, dimension } = readShape('named.shape', shape);
  return shapeOf({ kind: 'named', name, part: tree }, dimension);
}
