/** An axis-aligned box, with three entries each. */
export interface Region {
  readonly lower: ArrayLike<number>;
  readonly width: ArrayLike<number>;
}

/** Where a region is to be cut in two: across an axis, after this length, or else in the middle. */
export interface Split {
  readonly axis: number;
  readonly length?: number;
}

/** Cuts are rounded to this fraction of a cell, so that the sides of neighbours compare as equal. */
const FINEST_CUT = 2 ** -24;

export function copyRegion({ lower, width }: Region): { lower: number[]; width: number[] } {
  return { lower: [lower[0], lower[1], lower[2]], width: [width[0], width[1], width[2]] };
}

/** A cut at t in [−1, 1], unless that is too close to a side. `cellWidth` is that of the cell around the region. */
export function splitAt({ width }: Region, axis: number, t: number, cellWidth: number): Split | undefined {
  const unit = FINEST_CUT * cellWidth;
  const length = unit * Math.round((width[axis] * (t + 1)) / (2 * unit));
  return length > 4 * unit && length < width[axis] - 4 * unit ? { axis, length } : undefined;
}

export function parts(region: Region, { axis, length = region.width[axis] / 2 }: Split): [Region, Region] {
  const [first, second] = [copyRegion(region), copyRegion(region)];
  first.width[axis] = length;
  second.lower[axis] += length;
  second.width[axis] -= length;
  return [first, second];
}

/** The common part of two regions, or null if it is empty. Along the axis `without` it is the first. */
export function overlap(a: Region, b: Region, without: number): Region | null {
  const common = copyRegion(a);
  for (let axis = 0; axis < 3; axis++) {
    if (axis === without) continue;
    const start = Math.max(a.lower[axis], b.lower[axis]);
    const end = Math.min(a.lower[axis] + a.width[axis], b.lower[axis] + b.width[axis]);
    if (end <= start) return null;
    common.lower[axis] = start;
    common.width[axis] = end - start;
  }
  return common;
}

/** The coordinate of t in [−1, 1] along an axis. */
export function coordinateAt({ lower, width }: Region, axis: number, t: number): number {
  return lower[axis] + (width[axis] * (t + 1)) / 2;
}

/** The item with the highest score; of equals, the first. */
export function best<T>(items: readonly T[], score: (item: T) => number): T {
  let top = items[0];
  let highest = score(top);
  for (let index = 1; index < items.length; index++) {
    const value = score(items[index]);
    if (!(value > highest)) continue;
    top = items[index];
    highest = value;
  }
  return top;
}
