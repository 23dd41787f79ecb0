// Finds the function 1 in another code's basis, and what the matrix makes of it.
import type { LinearOperator } from '../../backends/backend.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { Vector } from '../../runtime/vector.js';
import type { LevelShare } from './sharing.js';

/** An entry of A v this small, relative to what the diagonal allows, is what rounding left of a zero. */
const ANNIHILATED = 1e-8;

/** A vector v that is the same on every element, as far as that has unknowns, and A v. */
export interface ConstantImage {
  readonly isNodal: boolean;
  readonly constant: Float64Array;
  readonly values: Float64Array;
  /** Per element: the trace of its diagonal block, the largest entry of A v, and vᵀ A v. */
  readonly trace: Float64Array;
  readonly largest: Float64Array;
  readonly energy: Float64Array;
  /** The share of elements on which A v vanishes. */
  readonly annihilated: number;
}

/** A matrix, its compiled form and its diagonal. `entryError` is the relative error of its entries. */
export interface Probe {
  readonly matrix: BlockMatrix;
  readonly operator: LinearOperator;
  readonly diagonal: Float64Array;
  readonly entryError: number;
  /** With it, the operator must be one that fetches its ghosts. */
  readonly share?: LevelShare;
}

/** v is all ones in a nodal basis, and else the first mode. */
export function imageOf(
  { matrix, operator, diagonal, entryError, share }: Probe,
  isNodal: boolean,
): ConstantImage {
  const { rows, rowSize: size } = matrix.shape;
  const constant = new Float64Array(rows * size);
  for (let at = 0; at < constant.length; at += isNodal ? 1 : size) if (diagonal[at] !== 0) constant[at] = 1;
  const [v, image] = [0, 1].map(() => new Vector(matrix.store.heap, rows * size));
  v.doubles.set(constant);
  operator.multiply(v, image);
  const values = image.doubles.slice();
  share?.fillGhosts(values);
  image.free();
  v.free();
  const [trace, largest, energy] = [0, 1, 2].map(() => new Float64Array(rows));
  let annihilated = 0;
  for (let element = 0, at = 0; element < rows; element++) {
    let reach = 0;
    let worst = 0;
    for (let i = 0; i < size; i++, at++) {
      // Since |aᵢⱼ| ≤ √(aᵢᵢ aⱼⱼ), this test does not depend on the scale of any unknown.
      const root = Math.sqrt(Math.abs(diagonal[at]));
      const entry = Math.abs(values[at]);
      reach += constant[at] * root;
      if (entry > worst * root) worst = entry / root;
      trace[element] += Math.abs(diagonal[at]);
      if (entry > largest[element]) largest[element] = entry;
      energy[element] += constant[at] * values[at];
    }
    if (reach > 0 && worst <= Math.max(ANNIHILATED, 8 * entryError) * reach)
      annihilated += share?.owns[element] ?? 1;
  }
  return {
    isNodal,
    constant,
    values,
    trace,
    largest,
    energy,
    annihilated: v.heap.ranks.sum(annihilated) / (share?.total ?? rows),
  };
}

/** For whichever v the matrix annihilates on more elements. */
export function constantImage(probe: Probe): ConstantImage {
  const nodal = imageOf(probe, true);
  if (nodal.annihilated > 0.5) return nodal;
  const modal = imageOf(probe, false);
  return modal.annihilated > nodal.annihilated ? modal : nodal;
}

/** The part of v on each element. Equal parts are one array. */
export function patternsOf({ constant, trace }: ConstantImage): (element: number) => Float64Array {
  const size = constant.length / trace.length;
  const known = new Map<string, Float64Array>();
  let last = constant.subarray(0, size);
  return (element) => {
    const start = element * size;
    if (last.every((value, i) => value === constant[start + i])) return last;
    const own = constant.subarray(start, start + size);
    return (last = known.get(own.join()) ?? known.set(own.join(), own).get(own.join())!);
  };
}
