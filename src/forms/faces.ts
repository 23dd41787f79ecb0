// The faces of a mesh, whole or cut, behind one description, so that each form is written once.
import { gaussRule } from '../basis/legendre.js';
import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE, sideOf, type FaceVisitor } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import { sampleAtPoints } from '../space/point-integrals.js';
import type { Space } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';

/** A face lies within a phase, between two phases, or on the boundary. */
export type FaceTag = 'interior' | 'interface' | 'boundary';

/** The normal n points from the inner element, whose values are u⁻, to the outer, whose values are u⁺. */
export type End = 'inner' | 'outer';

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
  patch: Patch | undefined = undefined;
  box = new Box();

  constructor(private readonly space: Space) {}

  /** A field at the face's quadrature points. */
  sample(field: CheckedField): Float64Array {
    const { space, axis, sign, box, patch } = this;
    if (patch) return sampleAtPoints(space, field, patch.points);
    const { points } = gaussRule(space.basis.order);
    const [x, y, z] = [0, 1, 2].map((k) => {
      const along = k !== axis && k < space.axes.length ? points : Float64Array.of(0);
      const coordinates = new Float64Array(along.length);
      box.place(space.grid, k, along, coordinates);
      return coordinates;
    });
    const [nx, ny, nz] = [0, 1, 2].map((k) => (k === axis ? sign : 0));
    const samples = new Float64Array(x.length * y.length * z.length);
    let at = 0;
    for (const zk of z)
      for (const yj of y) for (const xi of x) samples[at++] = field.onFace(xi, yj, zk, nx, ny, nz);
    return samples;
  }
}

export interface FaceChoice {
  /** By default, all. */
  tags?: readonly FaceTag[];
  /** Leaves out the faces on which this component of n is zero. */
  normal?: number;
  /** Only these cut faces, and no whole ones. */
  patches?: readonly Patch[];
}

export function forEachFace(
  space: Space,
  { tags, normal = -1, patches }: FaceChoice,
  visit: (face: Face) => void,
): void {
  const face = new Face(space);
  const takes = (tag: FaceTag): boolean => tags?.includes(tag) ?? true;
  const { spacing } = space.grid;
  const visitWhole: FaceVisitor = (axis, lower, upper, box) => {
    if (normal >= 0 && axis !== normal) return;
    face.inner = lower === OUTSIDE ? upper : lower;
    face.outer = lower === OUTSIDE ? OUTSIDE : upper;
    face.sign = lower === OUTSIDE ? -1 : 1;
    face.side = sideOf(axis, upper);
    face.axis = axis;
    face.h = box.width[axis] * spacing[axis];
    face.box = box;
    visit(face);
  };
  // An interface always has a rule, even where it runs along the side of a cell.
  if (!patches && takes((face.tag = 'interior'))) space.elements.forEachInteriorFace(visitWhole);
  if (!patches && takes((face.tag = 'boundary'))) space.elements.forEachBoundaryFace(visitWhole);
  for (const patch of patches ?? space.rules?.patches ?? []) {
    const { inner, outer, side, axis, h, points } = patch;
    const tag =
      outer === OUTSIDE
        ? 'boundary'
        : space.phaseOf(inner) === space.phaseOf(outer)
          ? 'interior'
          : 'interface';
    if (!takes(tag) || (normal >= 0 && axis >= 0 && axis !== normal)) continue;
    visit(Object.assign(face, { tag, inner, outer, side, axis, h, patch, sign: points.normalSign(axis) }));
  }
}
