import type { Vector } from '../runtime/vector.js';

/** How CG sums over the unknowns. */
export interface InnerProduct {
  dot(a: Vector, b: Vector): number;
  /** `ownNorm` is that of the entries that this process holds, if a kernel has just found it. */
  norm(vector: Vector, ownNorm?: number): number;
}

/** For vectors that one process holds in full. */
export const EUCLIDEAN: InnerProduct = {
  dot: (a, b) => a.dot(b),
  norm: (vector, ownNorm) => ownNorm ?? vector.norm(),
};
