// Where μ jumps between two elements of one phase, as it does in an image or in a function with steps.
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
  { grid, cut }: Space,
  means: Float64Array,
): 'face' | 'within' | undefined {
  const { axis, facet, box, h, shift } = face;
  if (axis < 0) return undefined;
  const point =
    facet?.points.read(({ data, stride, count }) =>
      data.slice(stride * (count >> 1), stride * (count >> 1) + 3),
    ) ?? box.lower.map((start, k) => (k === axis || k >= grid.dimension ? start : start + box.width[k] / 2));
  const step = (BESIDE * h) / grid.spacing[axis];
  const [first, second] = [-step, shift + step].map((offset, end) => {
    const beside = point.with(axis, point[axis] + offset);
    // The user's function may be defined only in its own phase.
    if (facet && cut!.elementAt(beside) !== (end ? face.outer : face.inner)) return NaN;
    return field.unchecked(Array.from(beside, (t, k) => grid.lower[k] + grid.spacing[k] * t));
  });
  const [inner, outer] = [means[face.inner], means[face.outer]];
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
    const pairs = (this.pairs = space.ranks.any(!isFlat) ? new Set() : undefined);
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
    [this.steepest, this.areOnFaces] = [space.ranks.max(steepest), !space.ranks.any(!areOnFaces)];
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
