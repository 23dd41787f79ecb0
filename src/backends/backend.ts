// What multigrid asks of a level, however it is stored. Each folder here is one back end that provides it.
import type { Precision, Vector } from '../runtime/vector.js';

export interface LinearOperator {
  /** target = source + sign · A x. The source may be the target; x may not. */
  multiply(x: Vector, target: Vector, source?: Vector, sign?: number): void;
}

export interface CompiledOperator extends LinearOperator {
  free(): void;
}

/** Some Gauss–Seidel sweeps in one direction. A backward pass is the adjoint of a forward one. */
export interface Pass {
  weight: number;
  backward: boolean;
  /** Take x for zero, whatever it holds. With a `stage`, it says only that the rows which come later are zero. */
  fromZero: boolean;
  /** Which of the `stages` of its settings to sweep. */
  stage?: number;
}

/** For a back end that has no quicker sweep from zero. */
export const clearsFirst = ({ fromZero, stage }: Pass): boolean => fromZero && !stage;

export interface Smoothable extends CompiledOperator {
  /** For the table of levels. */
  readonly form: string;
  /** Block Gauss–Seidel sweeps on A x = b. */
  smooth(x: Vector, b: Vector, pass: Pass): void;
  /** One block Jacobi sweep, from x into `target`. It needs exact diagonal blocks. */
  jacobi?(x: Vector, b: Vector, weight: number, target: Vector): void;
}

export interface ExactSolver {
  solve(b: Vector, x: Vector): void;
  free(): void;
}

/**
 * A singular matrix has one null vector v per floating component. Adding w wᵀ, for any w on one element with
 * w·v ≠ 0, makes it definite and leaves a solution of every compatible system unchanged. The anchor is that w.
 */
export interface Anchor {
  readonly element: number;
  readonly vector: Float64Array;
}

export interface CompileSettings {
  readonly precision: Precision;
  /** The compiled operator is scale · A. */
  readonly scale: number;
  /** Of one pass. */
  readonly sweeps: number;
  readonly anchors: readonly Anchor[];
  /** Per row: its stage from 1 on, or 0 if it is never swept. Ranks exchange their values between stages. */
  readonly stages?: ArrayLike<number>;
}

export type ReadVisitor = (row: number, column: number) => void;

/** The matrix A of one level. */
export interface StoredMatrix {
  readonly elements: number;
  /** The most unknowns of an element, and those of all. */
  readonly blockSize: number;
  readonly unknowns: number;
  readonly distinctRows: number;
  /** The elements of all ranks, if it has only one rank's. */
  readonly total?: number;
  /** Visits the elements that rows read, at least for the rows that are marked. */
  forEachRead(visit: ReadVisitor, rows: Uint8Array): void;
  /** About the largest entry of a typical row. */
  magnitude(): number;
  /** A itself, in double precision. */
  exact(): LinearOperator;
  smoothable(settings: CompileSettings): Smoothable;
  /** Only a back end that has it can serve the bottom level. */
  factorised?(settings: CompileSettings): ExactSolver;
}

/** I, from the next coarser level to this one, and Iᵀ. */
export interface StoredTransfer {
  compile(precision: Precision): Record<'interpolation' | 'restriction', CompiledOperator>;
  /** Each Iᵀw, which anchors the coarser level. */
  restrict(anchors: readonly Anchor[]): readonly Anchor[];
}

/** The bottom level has no transfer. */
export interface StoredLevel {
  readonly matrix: StoredMatrix;
  readonly transfer?: StoredTransfer;
  /** Of one pass, if not as many as the settings give. */
  readonly sweeps?: number;
  /** On the finest level: A for CG, if `matrix` is only a form of it that suits the cycle. */
  readonly forIteration?: StoredMatrix;
  /** On the finest level: C, if the cycle is one for Cᵀ A C. Its products must be able to overwrite x. */
  readonly substitution?: StoredTransfer;
}
