// Coarse spaces are built on the function 1. Where a code has scaled its unknowns, or imposed values by huge diagonal
// entries, that is no longer the smoothest vector. The smoother then finds the one that is, as in adaptive AMG.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { storedMatrix } from '../../backends/stencil/levels.js';
import { tripleProduct } from '../../blocks/spmm.js';
import { toStencils } from '../../blocks/stencil-matrix.js';
import { DOUBLE, Vector } from '../../runtime/vector.js';
import type { ConstantImage } from './constants.js';
import { blockPerRow } from './injection.js';
import { ALONE, type Ranks } from '../../runtime/ranks.js';
import type { LevelShare } from './sharing.js';

/** In a nodal basis, no row sums to this many times its diagonal entry. */
const MOST_ROW_SUM = 100;
/** Nor, away from the boundary, to this little. */
const LEAST_ROW_SUM = -0.02;
/** Diagonal entries that differ by this factor suggest a scaling or a penalty. */
const WIDE = 1e4;
/** Forward, and again backward. */
const SWEEPS = 12;

export interface ScalingSigns {
  /** The unknowns seem to differ in their units. */
  readonly rescaled: boolean;
  /** The function 1 may not be smooth for this matrix. */
  readonly doubtful: boolean;
}

/** Only signs: a matrix from cut cells, say, shows them too. What follows from them must do no harm. */
export function scalingSigns(diagonal: Float64Array, image: ConstantImage, share?: LevelShare): ScalingSigns {
  const { values, energy, trace, annihilated } = image;
  const size = values.length / energy.length;
  if (!image.isNodal) return { rescaled: false, doubtful: false };
  let [least, greatest, usual] = [Infinity, 0, 0];
  let [outsized, penalised] = [false, false];
  for (let element = 0; element < energy.length; element++) {
    if (share?.owns[element] === 0) continue;
    let low = Infinity;
    let negative = energy[element] < -1e-9 * trace[element];
    for (let at = element * size; at < (element + 1) * size; at++) low = Math.min(low, diagonal[at] || low);
    for (let at = element * size; at < (element + 1) * size; at++) {
      const sum = values[at] / diagonal[at];
      negative ||= sum < LEAST_ROW_SUM;
      outsized ||= Math.abs(sum) > MOST_ROW_SUM;
      penalised ||= Math.abs(sum - 1) < 1 / WIDE || (sum > 0.1 && diagonal[at] > WIDE * low);
      greatest = Math.max(greatest, diagonal[at]);
    }
    least = Math.min(least, low);
    if (!negative) usual += 1 / (share?.total ?? energy.length);
  }
  const ranks = share?.ranks ?? ALONE;
  [outsized, penalised, usual] = [ranks.any(outsized), ranks.any(penalised), ranks.sum(usual)];
  const wide = ranks.max(greatest) > -WIDE * ranks.max(-least);
  const rescaled = outsized || (wide && annihilated < 0.1 && usual < 0.75);
  return { rescaled, doubtful: rescaled || (wide && penalised) || (annihilated < 0.1 && usual < 0.5) };
}

/** About how much the coefficient varies, by the largest diagonal entry of each element. */
export function contrastOf(diagonal: Float64Array, size: number, ranks: Ranks): number {
  let [least, greatest] = [Infinity, 0];
  for (let at = 0; at < diagonal.length;) {
    let largest = 0;
    for (const end = at + size; at < end; at++) if (diagonal[at] > largest) largest = diagonal[at];
    if (largest > greatest) greatest = largest;
    if (largest > 0 && largest < least) least = largest;
  }
  return ranks.max(greatest) / -ranks.max(-least);
}

/**
 * Weights under which each unknown counts alike, whatever its units: the square root of its diagonal entry, but no more
 * than its couplings add up to, which a penalty does not inflate.
 */
export function unitWeights(matrix: BlockMatrix, diagonal: Float64Array): Float64Array {
  const { rowSize: size } = matrix.shape;
  const roots = diagonal.map(Math.sqrt);
  const weights = new Float64Array(diagonal.length);
  matrix.forEachTerm((row, column, block, scale) => {
    const { values } = matrix.store.entries(block, size, size);
    for (let j = 0; j < size; j++)
      for (let i = 0; i < size; i++)
        if (row !== column || i !== j)
          weights[row * size + i] += Math.abs(scale * values[i + j * size]) / (roots[column * size + j] || 1);
  });
  return weights.map((weight, at) => Math.min(weight, roots[at]));
}

/** S A S for the diagonal S. */
export function scaledMatrix(matrix: BlockMatrix, scales: Float64Array): BlockMatrix {
  const { rowSize: size } = matrix.shape;
  const diagonal = blockPerRow(matrix.store, matrix.shape, (element, block) => {
    for (let i = 0; i < size; i++) block[i * (size + 1)] = scales[element * size + i];
    return element;
  });
  return tripleProduct(diagonal, matrix, diagonal, { symmetric: true });
}

/** What Gauss–Seidel on A v = 0 leaves of a vector of ones. */
export function smoothestVector(matrix: BlockMatrix, share?: LevelShare): Float64Array {
  const { rows, rowSize } = matrix.shape;
  const stored = storedMatrix(toStencils(matrix));
  const operator = (share?.matrix(stored) ?? stored).smoothable({
    precision: DOUBLE,
    scale: 1,
    sweeps: 1,
    anchors: [],
  });
  const [v, zero] = [0, 1].map(() => new Vector(matrix.store.heap, rows * rowSize));
  v.doubles.fill(1);
  for (let sweep = 0; sweep < 2 * SWEEPS; sweep++)
    operator.smooth(v, zero, { weight: 1, backward: sweep % 2 === 1, fromZero: false });
  const values = v.doubles.slice();
  share?.fillGhosts(values);
  for (const part of [zero, v, operator]) part.free();
  return values;
}
