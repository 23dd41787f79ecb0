// The connected components on which another code's matrix is singular, or nearly so.
import { constantsOn, type Run, type ComponentConstant } from '../../krylov/null-space.js';
import { WeakConstants, type WeakConstant } from '../../krylov/weak-constants.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { dot } from '../../dense/small-matrix.js';
import { sumOfProducts } from '../../blocks/spmm.js';
import { Vector } from '../../runtime/vector.js';
import { patternsOf, type ConstantImage } from './constants.js';
import { blockPerRow } from './injection.js';
import type { Survey } from './survey.js';
import type { MatrixShare } from './sharing.js';

/** A v this small, relative to the trace, is rounding: in any one row, and summed with signs over a component. */
const ROW_TOLERANCE = 1e-10;
const SUM_TOLERANCE = 2e-14;
/** The smoothest other mode has about the energy trace / unknowns. A constant with this share of that is held weakly. */
const WEAK = 1e-4;

export interface LooseComponents {
  readonly nullSpace: ComponentConstant[];
  readonly weak?: WeakConstants;
}

/** `entryError` is the relative error of the matrix's entries. */
export function looseComponents(
  matrix: BlockMatrix,
  { components, componentCount }: Survey,
  image: ConstantImage,
  entryError: number,
  share?: MatrixShare,
): LooseComponents {
  const { rows, rowSize: size } = matrix.shape;
  const { heap } = matrix.store;
  const spanning = share?.components(components);
  const labels = spanning?.labels ?? components;
  const [energy, trace, unknowns, worstRow, hasConstant] = [0, 1, 2, 3, 4].map(() =>
    new Array<number>(spanning?.isPinned.length ?? componentCount + 1).fill(0),
  );
  labels.forEach((label, element) => {
    if (share?.owns[element] === 0) return;
    energy[label] += image.energy[element];
    trace[label] += image.trace[element];
    unknowns[label] += size;
    for (let at = element * size; at < (element + 1) * size; at++) hasConstant[label] ||= image.constant[at];
    worstRow[label] = Math.max(worstRow[label], image.largest[element] / image.trace[element]);
  });
  for (const sums of [energy, trace, unknowns, hasConstant]) spanning?.pool!(sums, (a, b) => a + b);
  spanning?.pool!(worstRow, Math.max);
  // The errors of an element's entries add up as if at random, but on a regular mesh every element has the same.
  const sumOfErrors = (error: number): number => (4 * error) / Math.sqrt(size);
  const isSingular = (label: number): boolean =>
    hasConstant[label] > 0 &&
    worstRow[label] <= Math.max(ROW_TOLERANCE, 4 * entryError) &&
    Math.abs(energy[label]) <= Math.max(SUM_TOLERANCE, sumOfErrors(entryError)) * trace[label];
  const isWeak = (label: number): boolean =>
    worstRow[label] <= WEAK && energy[label] > 0 && energy[label] <= (WEAK * trace[label]) / unknowns[label];

  const constants = constantsOn(
    heap,
    labels,
    (label) => isSingular(label) || isWeak(label),
    patternsOf(image),
    undefined,
    spanning,
  );
  const singular: ComponentConstant[] = [];
  const own: ComponentConstant[] = [];
  const holds = new Map<readonly Run[], Omit<WeakConstant, 'constant'>>();
  constants.forEach((constant, label) => {
    const doubt = (sumOfErrors(Number.EPSILON) * trace[label]) / energy[label];
    (isSingular(label) ? singular : own).push(constant);
    holds.set(constant.runs, { energy: energy[label], doubt });
  });
  // All ranks must agree on whether there are any, and on each that is weak.
  const nullSpace = share?.published(heap, singular, 1) ?? singular;
  const weak = (share?.published(heap, own, Infinity) ?? own).map((constant) => ({
    ...heap.ranks.gather(holds.get(constant.runs)).find(Boolean)!,
    constant,
  }));
  if (weak.length === 0) return { nullSpace };
  const values = new Vector(heap, rows * size);
  values.doubles.set(image.values);
  return { nullSpace, weak: new WeakConstants(weak, values) };
}

/**
 * The matrix with the least change to its diagonal blocks that makes it annihilate these constants. What rounding
 * leaves of w = A v acts as a reaction of either sign, which on a fine mesh outweighs the smooth modes.
 */
export function madeSingular(
  matrix: BlockMatrix,
  { constant, values }: ConstantImage,
  nullSpace: readonly ComponentConstant[],
): BlockMatrix {
  const size = matrix.shape.rowSize;
  const singular = new Uint8Array(matrix.shape.rows);
  for (const { runs } of nullSpace) for (const { begin, end } of runs) singular.fill(1, begin, end);
  const change = blockPerRow(matrix.store, matrix.shape, (element, block) => {
    const [v, w] = [constant, values].map((all) => all.subarray(element * size, (element + 1) * size));
    const squares = dot(v, v);
    const mean = dot(v, w) / squares;
    for (let j = 0; j < size; j++)
      for (let i = 0; i < size; i++)
        block[i + j * size] = (w[i] * v[j] + v[i] * w[j] - mean * v[i] * v[j]) / squares;
    return singular[element] ? element : -1;
  });
  return sumOfProducts([{ left: matrix }, { left: change, scale: -1 }], { symmetric: true });
}
