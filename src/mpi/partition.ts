// The box is cut in two, and each half again, until every rank has a box. Coarse levels stop after fewer cuts.
import type { Grid } from '../mesh/grid.js';

/** In grid units. It includes its lower sides alone, and may be empty. */
export interface Bounds {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export interface Cut {
  readonly axis: number;
  readonly at: number;
}

/** Cuts a box so that this share of its `load` lies below, and divides the load. */
export type Cutter<Load> = (bounds: Bounds, share: number, load: Load) => Cut & { loads: [Load, Load] };

interface Node extends Bounds {
  /** The first of its ranks, which has it all if the cuts stop here. */
  readonly leader: number;
  readonly cut?: Cut & { readonly halves: readonly [Node, Node] };
}

/** A cut may be off by this share of the load, so as to fall between coarse cells too. */
export const SLACK = 0.01;

/** The number above `low`, up to `high`, that is a multiple of the greatest power of two. */
export function roundest(low: number, high: number): number {
  let step = 2 ** Math.ceil(Math.log2(Math.max(1, high)));
  while (Math.floor(high / step) * step <= low) step /= 2;
  return Math.floor(high / step) * step;
}

/** For cells that all cost the same. Cuts fall on multiples of `step`. */
export const evenCuts =
  (dimension: number, step = 1): Cutter<undefined> =>
  ({ lower, upper }, share) => {
    const lengths = upper.slice(0, dimension).map((end, axis) => (end - lower[axis]) / step);
    // The last axis is the slowest in memory, so ghosts across it are contiguous.
    const axis = lengths.lastIndexOf(Math.max(...lengths));
    const [ideal, slack] = [lower[axis] / step + share * lengths[axis], SLACK * lengths[axis]];
    const at = slack < 0.5 ? Math.round(ideal) : roundest(ideal - slack, ideal + slack);
    return { axis, at: step * at, loads: [undefined, undefined] };
  };

/** The rank that takes over from `rank` after only `depth` cuts. */
export function leaderOf(rank: number, size: number, depth: number): number {
  let first = 0;
  for (let cut = 0; cut < depth && size > 1; cut++) {
    const below = size >> 1;
    if (rank < first + below) size = below;
    else [first, size] = [first + below, size - below];
  }
  return first;
}

/** The most cuts that leave each rank the `least` of a level's `total`. */
export const depthFor = (total: number, least: number): number =>
  Math.max(0, Math.floor(Math.log2(total / least)));

export class Partition {
  private constructor(private readonly root: Node) {}

  static of<Load>({ cells }: Grid, ranks: number, cutter: Cutter<Load>, whole: Load): Partition {
    const divide = ({ lower, upper }: Bounds, leader: number, count: number, load: Load): Node => {
      if (count === 1) return { lower, upper, leader };
      const below = count >> 1;
      const { axis, at, loads } = cutter({ lower, upper }, below / count, load);
      const halves = [
        divide({ lower, upper: upper.with(axis, at) }, leader, below, loads[0]),
        divide({ lower: lower.with(axis, at), upper }, leader + below, count - below, loads[1]),
      ] as const;
      return { lower, upper, leader, cut: { axis, at, halves } };
    };
    return new Partition(divide({ lower: [0, 0, 0], upper: cells }, 0, ranks, whole));
  }

  /** A cell belongs to the owner of its lower corner. */
  ownerAt(point: ArrayLike<number>, depth = Infinity): number {
    let node = this.root;
    for (; node.cut && depth > 0; depth--) node = node.cut.halves[point[node.cut.axis] < node.cut.at ? 0 : 1];
    return node.leader;
  }

  /** Absent if the rank has none after so few cuts, or an empty one. */
  boxOf(rank: number, depth = Infinity): Bounds | undefined {
    let node = this.root;
    for (; node.cut && depth > 0; depth--) node = node.cut.halves[rank < node.cut.halves[1].leader ? 0 : 1];
    const { lower, upper, leader } = node;
    return leader === rank && lower.every((start, axis) => start < upper[axis])
      ? { lower, upper }
      : undefined;
  }
}
