import type { Ranks } from '../runtime/ranks.js';
import type { UnionFind } from '../collections/union-find.js';

/** Equally many numbers for each element. */
export type PerElement = Float64Array | Float32Array | Int32Array;

/**
 * One rank's part of a mesh: the elements that it owns, among ghosts, which are copies of other ranks' elements around them.
 * Set-up treats it as a whole mesh, and gets the owned rows right. Higher layers declare further members, and `mpi/` has them all.
 */
export interface Share {
  readonly ranks: Ranks;
  /** Per element: 1, or 0 for a ghost. */
  readonly owns: Uint8Array;
  /** How many elements this rank owns, and all do. */
  readonly owned: number;
  readonly total: number;
  /** A vector has zeros on its ghosts, except within a product or a cycle. So sums over it need no mask. */
  clearGhosts(values: PerElement): void;
  fillGhosts(values: PerElement): void;
  /** Joins sets of elements across the ranks, and gives each member's set a number that all agree on. Members past the elements are the same on all. */
  names(sets: UnionFind): (member: number) => number;
  /** That of a point which some rank has. Its element is OUTSIDE if this one lacks it. */
  place(position: readonly number[], argument: string): { element: number; point: Float64Array };
  /** What `evaluate` gives on the rank that owns the point, or `outside`. */
  atPoint<T>(call: string, position: readonly (number | undefined)[], evaluate: () => T, outside: () => T): T;
}
