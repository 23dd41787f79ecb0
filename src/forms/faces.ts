// The faces of a mesh, whole or cut, behind one description, so that each form is written once.
import { gaussRule } from '../basis/legendre.js';
import type { Facet } from '../mesh/cut/rules.js';
import { OUTSIDE, positionFromAbove, sideOf, type BoundaryVisitor } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import type { Address } from '../runtime/kernels.js';
import type { Space } from '../space/space.js';
import type { TensorRules } from '../space/tensor-rules.js';
import type { CheckedField } from '../validation/field.js';

/** A face lies on the boundary, or is a facet between two phases, or else is interior. */
export type FaceTag = 'interior' | 'interface' | 'boundary';

/** The normal n points from the inner element, whose values are u⁻, to the outer, whose values are u⁺. */
export type End = 'inner' | 'outer';

/** A weight is a constant, or is given at the points of a rule. */
export const weightAt = (weight: number | Float64Array, point: number): number =>
  typeof weight === 'number' ? weight : weight[point];

const AT_LOWER = Float64Array.of(0);

/** The face that a loop has reached. The loop refills one of these, so do not keep it. */
export class Face {
  tag: FaceTag = 'interior';
  inner = 0;
  /** OUTSIDE on the boundary, which is then `side`. */
  outer = 0;
  side = 0;
  /** On a flat face n is `sign` times the unit vector of `axis`. Where n varies, the axis is −1. */
  axis = 0;
  sign = 1;
  /** The smaller adjacent cell's width. */
  h = 0;
  /** A cut face has a quadrature rule. A whole one has none, and is the rectangle `box`. */
  facet: Facet | undefined = undefined;
  box = new Box();

  private readonly coordinates: Float64Array[];

  constructor(private readonly space: Space) {
    this.coordinates = [0, 1, 2].map(() => new Float64Array(space.basis.order));
  }

  /** What the weights of `rule` are to be multiplied by: the area of a whole face, or 1. */
  get area(): number {
    return this.facet ? 1 : this.box.measure(this.space.grid, this.axis);
  }

  /** What to add along `axis` to get the outer element's coordinates; not zero across a periodic side. */
  get shift(): number {
    const { facet, axis, box } = this;
    return facet ? facet.shift : positionFromAbove(this.space.grid, axis, box) - box.lower[axis];
  }

  /** A rule for one polynomial or the product of two, times `samples`. On a cut face, also times a component of n. */
  rule(rules: TensorRules, polynomials: 1 | 2, samples?: Float64Array, normal?: number): Address {
    const { facet } = this;
    return facet
      ? rules.fromPoints(facet.points, polynomials, samples, normal)
      : rules.onBox(this.box, this.axis, samples);
  }

  /** A field at the face's quadrature points. */
  sample(field: CheckedField): Float64Array {
    const { space, axis, sign, box, facet } = this;
    if (facet) return facet.points.sample(space.grid, field);
    const { points } = gaussRule(space.basis.order);
    const { 0: x, 1: y, 2: z } = this.coordinates;
    for (let k = 0; k < 3; k++)
      box.place(space.grid, k, k === axis || k >= space.axes.length ? AT_LOWER : points, this.coordinates[k]);
    const along = (k: number): number => (k === axis || k >= space.axes.length ? 1 : points.length);
    const samples = new Float64Array(space.size / points.length);
    for (let k = 0, at = 0; k < along(2); k++)
      for (let j = 0; j < along(1); j++)
        for (let i = 0; i < along(0); i++)
          samples[at++] = field.onFace(
            x[i],
            y[j],
            z[k],
            axis === 0 ? sign : 0,
            axis === 1 ? sign : 0,
            axis === 2 ? sign : 0,
          );
    return samples;
  }
}

export interface FaceChoice {
  /** By default, all. */
  tags?: readonly FaceTag[];
  /** Leaves out the faces on which this component of n is zero. */
  normal?: number;
  /** Leaves out the walls of an image's pores, if that is quicker. */
  skipsWalls?: boolean;
  /** Only the faces of the elements that this marks. */
  around?: Uint8Array;
  /** Only these cut faces, and of the whole ones only those between elements that `parts`. */
  facets?: readonly Facet[];
  parts?: (first: number, second: number) => boolean;
}

export function forEachFace(
  space: Space,
  { tags, normal = -1, facets, parts, around, skipsWalls }: FaceChoice,
  visit: (face: Face) => void,
): void {
  const face = new Face(space);
  const takes = (tag: FaceTag): boolean => tags?.includes(tag) ?? true;
  const isAround = (first: number, second: number): boolean =>
    !around || (first !== OUTSIDE && around[first] === 1) || (second !== OUTSIDE && around[second] === 1);
  const { spacing } = space.grid;
  const visitWhole: BoundaryVisitor = (axis, lower, upper, box, side = sideOf(axis, upper)) => {
    if ((normal >= 0 && axis !== normal) || !isAround(lower, upper) || parts?.(lower, upper) === false)
      return;
    face.inner = lower === OUTSIDE ? upper : lower;
    face.outer = lower === OUTSIDE ? OUTSIDE : upper;
    face.sign = lower === OUTSIDE ? -1 : 1;
    face.side = side;
    face.axis = axis;
    face.h = box.width[axis] * spacing[axis];
    face.box = box;
    visit(face);
  };
  if ((!facets || parts) && takes((face.tag = 'interior')))
    space.elements.forEachInteriorFace(visitWhole, normal);
  if (!facets && takes((face.tag = 'boundary'))) space.elements.forEachBoundaryFace(visitWhole, skipsWalls);
  for (const facet of facets ?? space.rules?.facets ?? []) {
    const { inner, outer, side, axis, h, points } = facet;
    if (!isAround(inner, outer)) continue;
    const tag =
      outer === OUTSIDE
        ? 'boundary'
        : space.phaseOf(inner) === space.phaseOf(outer)
          ? 'interior'
          : 'interface';
    if (!takes(tag) || (normal >= 0 && axis >= 0 && axis !== normal)) continue;
    visit(Object.assign(face, { tag, inner, outer, side, axis, h, facet, sign: points.normalSign }));
  }
}
