/** An axis-aligned box, with three entries each. */
export interface Region {
  readonly lower: ArrayLike<number>;
  readonly width: ArrayLike<number>;
}

export function halves({ lower, width }: Region, axis: number): [Region, Region] {
  const narrower = Array.from(width).with(axis, width[axis] / 2);
  return [
    { lower, width: narrower },
    { lower: Array.from(lower).with(axis, lower[axis] + narrower[axis]), width: narrower },
  ];
}

/** The common part of two regions along `axes`, or null if it is empty. Other axes are those of the first. */
export function overlap(a: Region, b: Region, axes: readonly number[]): Region | null {
  const start = (axis: number): number => Math.max(a.lower[axis], b.lower[axis]);
  const end = (axis: number): number =>
    Math.min(a.lower[axis] + a.width[axis], b.lower[axis] + b.width[axis]);
  if (axes.some((axis) => end(axis) <= start(axis))) return null;
  return {
    lower: Array.from(a.lower, (own, axis) => (axes.includes(axis) ? start(axis) : own)),
    width: Array.from(a.width, (own, axis) => (axes.includes(axis) ? end(axis) - start(axis) : own)),
  };
}

/** The item with the highest score; of equals, the first. */
export function best<T>(items: readonly T[], score: (item: T) => number): T {
  const scores = items.map(score);
  return items[scores.reduce((top, value, index) => (value > scores[top] ? index : top), 0)];
}
