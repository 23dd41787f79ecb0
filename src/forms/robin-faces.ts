// Other codes impose u = value / α by a huge α. Added to a block, that would round away the rest of the block.
import { conditionOn, type Conditions } from './conditions.js';
import { forEachFace } from './faces.js';
import type { Space } from '../space/space.js';

/**
 * The stiffness α h / μ past which a Robin condition is taken for u = value / α. That moves u by less than 1e-7 of its
 * change across one cell, which is about what rounding does at this stiffness.
 */
export const RIGID = 1e7;

/** How stiff the Robin conditions of a problem are. */
export class RobinFaces {
  /** The largest α h / μ that enters the matrix. */
  readonly stiffness: number = 0;
  /** Per element and side, the least and the greatest stiffness. */
  private readonly ranges = new Map<number, [number, number]>();

  constructor(space: Space, conditions: Conditions, mu: (element: number) => number) {
    if (!conditions.some((condition) => condition?.alpha)) return;
    forEachFace(space, { tags: ['boundary'] }, (face) => {
      const { inner: element, side, h } = face;
      const alpha = conditionOn(conditions, side).alpha?.[space.phaseOf(element)];
      if (!alpha) return;
      let [least, greatest] = this.ranges.get(keyOf(element, side)) ?? [Infinity, 0];
      for (const value of alpha.constant === undefined ? face.sample(alpha) : [alpha.constant]) {
        least = Math.min(least, (value * h) / mu(element));
        greatest = Math.max(greatest, (value * h) / mu(element));
      }
      this.ranges.set(keyOf(element, side), [least, greatest]);
    });
    for (const [least, greatest] of this.ranges.values())
      if (least <= RIGID) this.stiffness = Math.max(this.stiffness, Math.min(RIGID, greatest));
    this.stiffness = space.ranks.max(this.stiffness);
  }

  /** Whether α is past the limit on all that an element has of a side. */
  isRigid(element: number, side: number): boolean {
    return (this.ranges.get(keyOf(element, side))?.[0] ?? 0) > RIGID;
  }
}

function keyOf(element: number, side: number): number {
  return element + side * 2 ** 28;
}
