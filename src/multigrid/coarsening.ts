import type { BlockMatrix } from '../blocks/block-matrix.js';
import { coarsenedMass, matrixTerm, systemMatrix, type Level, type Transfer } from './terms.js';

export type Coarsening = (fine: Level, transfer: Transfer) => Level;

/** Lines 4 to 6 of Algorithm 1: M_c = Iᵀ M I, and then each term by its own rule. */
export const fluxCoarsening: Coarsening = ({ mass, terms }, transfer) => {
  const coarseMass = mass && coarsenedMass(mass, transfer);
  return { mass: coarseMass, terms: terms.map((term) => term.coarsened(transfer, mass, coarseMass)) };
};

/** A_c = Iᵀ A I, the paper's RAT. Penalties stay apart, so that they can be rescaled. */
export const primalCoarsening: Coarsening = ({ mass, terms }, transfer) => {
  const rest = systemMatrix({ mass, terms: terms.filter(({ isPenalty }) => !isPenalty) });
  return fluxCoarsening(
    { mass, terms: [...terms.filter(({ isPenalty }) => isPenalty), matrixTerm(rest)] },
    transfer,
  );
};

const geometricCoarsening: Coarsening = (_, transfer) => transfer.rediscretise!();

export const COARSENINGS = { flux: fluxCoarsening, primal: primalCoarsening, geometric: geometricCoarsening };

/** The steps of a hierarchy. After each, the source is handed the matrix of the level that it led to. */
export type Transfers = Generator<Transfer, void, BlockMatrix>;

/** A level, its matrix A, and the step to the next. The bottom level has none. */
export interface BuiltLevel<L = Level, Matrix = BlockMatrix, Step = Transfer> {
  readonly level: L;
  readonly matrix: Matrix;
  readonly transfer?: Step;
}

/** The paper's Algorithm 1, for levels of any kind. */
export function buildLevels<L, Matrix, Step>(
  finest: L,
  transfers: Iterator<Step, void, NoInfer<Matrix>>,
  coarsen: (fine: L, transfer: Step) => L,
  matrixOf: (level: L) => Matrix,
): BuiltLevel<L, Matrix, Step>[] {
  const levels = [];
  for (let level = finest; ;) {
    const matrix = matrixOf(level); // line 2: A = Gᵀ M G + T
    const transfer = transfers.next(matrix).value ?? undefined;
    levels.push({ level, matrix, transfer });
    if (!transfer) return levels; // line 3
    level = coarsen(level, transfer); // lines 4 to 7
  }
}
