// The 1D matrices that kernels apply along the lines of a cell, and the penalties at the lines' ends.
import { smallMatrix, type SmallMatrix } from '../dense/small-matrix.js';
import type { Precision } from '../runtime/vector.js';

/** A 1D basis on [0, 1]. */
export interface LineEnds {
  readonly derivative: SmallMatrix;
  /** l and r, its values at the two ends. */
  readonly atLower: Float64Array;
  readonly atUpper: Float64Array;
}

/** matrix + lower · l lᵀ + upper · r rᵀ */
export function withEnds(
  { atLower: l, atUpper: r }: LineEnds,
  matrix: SmallMatrix,
  lower: number,
  upper: number,
): SmallMatrix {
  const n = l.length;
  return smallMatrix(n, n, (i, j) => matrix.values[i + j * n] + lower * l[i] * l[j] + upper * r[i] * r[j]);
}

/** A smoother takes a penalty, plus this, to the nearest of so many steps per doubling. Lines alike then share their tables. */
const PENALTY_FLOOR = 0.25;
const STEPS_PER_DOUBLING = 4;
export const PENALTY_STEPS = 1024;

export const stepOf = (penalty: number): number =>
  Math.min(PENALTY_STEPS - 1, Math.round(STEPS_PER_DOUBLING * Math.log2(1 + penalty / PENALTY_FLOOR)));
/** The least step stands for a small penalty, not for none, so that the smoother's block is definite. */
export const penaltyOf = (step: number): number =>
  PENALTY_FLOOR * (2 ** ((step || 0.2) / STEPS_PER_DOUBLING) - 1);

/**
 * Each table takes the room of n² SIMD vectors. Along x a vector holds several rows, padded with zeros. Along y and z it holds one
 * entry in every lane.
 */
export function packedTables(
  tables: readonly SmallMatrix[],
  alongX: boolean,
  precision: Precision,
): Float64Array | Float32Array {
  const lanes = 16 / precision;
  const room = lanes * tables[0].rows ** 2;
  const entries = new (lanes === 2 ? Float64Array : Float32Array)(room * tables.length);
  tables.forEach(({ rows, columns, values }, index) => {
    for (let j = 0, at = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++, at++) {
        const vector = index * room + lanes * ((alongX ? Math.floor(i / lanes) : i) * columns + j);
        if (alongX) entries[vector + (i % lanes)] = values[at];
        else for (let lane = 0; lane < lanes; lane++) entries[vector + lane] = values[at];
      }
    }
  });
  return entries;
}
