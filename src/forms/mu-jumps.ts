// Where μ jumps between two elements of one phase, as it does in an image or in a function with steps.
import { centreOf } from '../mesh/grid.js';
import type { Space } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';
import { forEachFace, type Face } from './faces.js';
import type { Material } from './material.js';

/** Between constant values, any ratio beyond rounding is a jump. */
const ROUNDING = 1 + 1e-12;
/** Where μ varies within elements, a smaller ratio than the first is none. Past the second, the mesh cannot tell it from one. */
const [SLIGHT, STEEP] = [1.05, 10];
/** Of a cell: how far from a face its two values are taken. */
const BESIDE = 1e-7;

const ratioOf = (a: number, b: number): number => (a > b ? a / b : b / a);

/** The ratio of μ just beyond a point of a face to that just before it. */
function ratioAt(face: Face, field: CheckedField, { grid }: Space): number {
  const { axis, facet, box, h, shift } = face;
  if (axis < 0) return 1;
  const before = [0, 1, 2].map((k) =>
    facet || k === axis
      ? grid.lower[k] + grid.spacing[k] * (facet?.points.position(k) ?? box.lower[k])
      : centreOf(grid, box, k),
  );
  const beyond = before.with(axis, before[axis] + grid.spacing[axis] * shift + BESIDE * h);
  before[axis] -= BESIDE * h;
  return ratioOf(field.unchecked(before), field.unchecked(beyond));
}

export class MuJumps {
  /** The greatest ratio of any, or 1 if there are none. */
  readonly steepest: number = 1;
  /** Absent if μ is constant within each element. Its values then tell. */
  private readonly pairs?: Set<number>;
  private readonly parts: readonly Float64Array[];

  /** Without `fields`, it finds none. */
  constructor(space: Space, { means, across, isFlat }: Material, fields: readonly CheckedField[] = []) {
    this.parts = across ?? [means];
    const varies = fields.some(({ constant }) => constant === undefined);
    if (!varies) return;
    const pairs = (this.pairs = isFlat ? undefined : new Set());
    let steepest = 1;
    forEachFace(space, { tags: ['interior'] }, (face) => {
      const { inner, outer } = face;
      const ratio = this.ratio(inner, outer);
      if (
        ratio <= (pairs ? SLIGHT : Math.max(ROUNDING, steepest)) ||
        space.phaseOf(inner) !== space.phaseOf(outer)
      )
        return;
      if (pairs && ratio < STEEP && !(ratioAt(face, fields[space.phaseOf(inner)], space) > SLIGHT)) return;
      pairs?.add(this.keyOf(inner, outer));
      steepest = Math.max(steepest, ratio);
    });
    this.steepest = steepest;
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
