// Where μ jumps between two elements of one phase, as it does in an image or in a function with steps.
import { centreOf } from '../mesh/grid.js';
import type { Space } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';
import { forEachFace, type Face } from './faces.js';
import type { Material } from './material.js';

/** Between constant values, any ratio beyond rounding is a jump. */
const ROUNDING = 1 + 1e-12;
/** Where μ varies within elements, a smaller ratio than this is none. */
const SLIGHT = 1.05;
/** A step within one element counts for its face to a constant one, if their means differ by this. */
const STEEP = 10;
/** Of a cell: how far from a face its two values are taken. */
const BESIDE = 1e-7;

const ratioOf = (a: number, b: number): number => (a > b ? a / b : b / a);

/** Where μ, with these means on the two elements, has a step: at a point of their face, or within one of them. */
function findStep(
  face: Face,
  field: CheckedField,
  { grid }: Space,
  means: Float64Array,
): 'face' | 'within' | undefined {
  const { axis, facet, box, h, shift } = face;
  if (axis < 0) return undefined;
  const before = [0, 1, 2].map((k) =>
    facet || k === axis
      ? grid.lower[k] + grid.spacing[k] * (facet?.points.position(k) ?? box.lower[k])
      : centreOf(grid, box, k),
  );
  const beyond = before.with(axis, before[axis] + grid.spacing[axis] * shift + BESIDE * h);
  before[axis] -= BESIDE * h;
  const [first, second, inner, outer] = [
    field.unchecked(before),
    field.unchecked(beyond),
    means[face.inner],
    means[face.outer],
  ];
  if (ratioOf(first, second) > SLIGHT) return 'face';
  return ratioOf(inner, outer) > STEEP && (first === inner || second === outer) ? 'within' : undefined;
}

export class MuJumps {
  /** The greatest ratio of any, or 1 if there are none. */
  readonly steepest: number = 1;
  /** Whether none stands for a step within an element. */
  readonly areOnFaces: boolean = true;
  /** Absent if μ is constant within each element. Its values then tell. */
  private readonly pairs?: Set<number>;
  private readonly parts: readonly Float64Array[];

  /** Without `fields`, it finds none. */
  constructor(space: Space, { means, across, isFlat }: Material, fields: readonly CheckedField[] = []) {
    this.parts = across ?? [means];
    const varies = fields.some(({ constant }) => constant === undefined);
    if (!varies) return;
    const pairs = (this.pairs = isFlat ? undefined : new Set());
    let [steepest, areOnFaces] = [1, true];
    forEachFace(space, { tags: ['interior'] }, (face) => {
      const { inner, outer } = face;
      const ratio = this.ratio(inner, outer);
      if (
        ratio <= (pairs ? SLIGHT : Math.max(ROUNDING, steepest)) ||
        space.phaseOf(inner) !== space.phaseOf(outer)
      )
        return;
      const step = pairs ? findStep(face, fields[space.phaseOf(inner)], space, means) : 'face';
      if (!step) return;
      areOnFaces &&= step === 'face';
      pairs?.add(this.keyOf(inner, outer));
      steepest = Math.max(steepest, ratio);
    });
    [this.steepest, this.areOnFaces] = [steepest, areOnFaces];
  }

  between(first: number, second: number): boolean {
    if (this.steepest === 1) return false;
    return this.pairs ? this.pairs.has(this.keyOf(first, second)) : this.ratio(first, second) > ROUNDING;
  }

  private ratio(first: number, second: number): number {
    let most = 1;
    for (const part of this.parts) most = Math.max(most, ratioOf(part[first], part[second]));
    return most;
  }

  private keyOf(first: number, second: number): number {
    return Math.min(first, second) * this.parts[0].length + Math.max(first, second);
  }
}
