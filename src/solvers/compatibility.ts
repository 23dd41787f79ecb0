import { InputError } from '../errors.js';
import type { Vector } from '../runtime/vector.js';
import type { ComponentConstant } from '../krylov/null-space.js';

const TOLERATED_DEFECT = 0.01;

/** About ∫ |f| + ∮ |h| over a component, from the source's moments M f and the flux sizes. */
export function dataSize(
  { runs, ranks }: ComponentConstant,
  moments: Float64Array,
  fluxSize?: ReadonlyMap<number, number>,
): number {
  let sum = 0;
  for (const { begin, end, pattern } of runs) {
    for (let element = begin, at = begin * pattern.length; element < end; element++) {
      let squares = 0;
      for (const stop = at + pattern.length; at < stop; at++) squares += moments[at] * moments[at];
      sum += Math.sqrt(squares) + (fluxSize?.size ? (fluxSize.get(element) ?? 0) : 0);
    }
  }
  return ranks.sum(sum);
}

export function isCompatible(excess: number, size: number, allowance = 0): boolean {
  return size === 0 || Math.abs(excess) <= TOLERATED_DEFECT * size + allowance;
}

interface Policy {
  readonly argument: string;
  /** What the defect is. */
  readonly defect: string;
  readonly project: boolean;
  /** Per component, the excess that the data's own uncertainty explains. */
  readonly allowances?: readonly number[];
  /** Takes an excess that is no more than rounding. */
  readonly sink?: () => Vector;
}

/** Removes from b the constant source that violates ∫ f + ∮ h = 0 on each floating component; returns the largest. */
export function makeCompatible(
  b: Vector,
  nullSpace: readonly ComponentConstant[],
  sizes: number[],
  { argument, defect: name, project, allowances, sink }: Policy,
  warnings: string[],
): number {
  let largest = 0;
  const causes: string[] = [];
  const rounding = sink ? 4 * Number.EPSILON * b.sumOfMagnitudes() : -1;
  nullSpace.forEach((constant, component) => {
    const excess = constant.dot(b);
    const defect = excess / constant.volume;
    if (!isCompatible(excess, sizes[component], allowances?.[component])) {
      const cause = `the problem is singular and its data are incompatible: the defect, ${name}, is ${Number(defect.toPrecision(6))}, not 0`;
      if (!project)
        throw new InputError(argument, `${cause}. Correct the data, or pass incompatible: 'project'`);
      if (constant.anchors.length > 0) causes.push(cause);
    }
    if (Math.abs(excess) > rounding) constant.add(-defect, b, 'mass');
    // Once more, for data that were all defect and have left only its rounding error.
    if (sink) constant.drainInto(sink(), b);
    else constant.removeFrom(b);
    if (Math.abs(defect) > Math.abs(largest)) largest = defect;
  });
  const [first, ...others] = b.heap.ranks.gather(causes).flat();
  const rest = others.length > 0 ? ` So it is on ${others.length} more piece(s).` : '';
  if (first) warnings.push(`Projected ${argument}, because ${first}.${rest}`);
  return b.heap.ranks.gather(largest).reduce((a, c) => (Math.abs(c) > Math.abs(a) ? c : a));
}
