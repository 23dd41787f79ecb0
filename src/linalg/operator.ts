// Compiles a matrix into the records of assembly/operator.ts.
import type { Heap } from '../wasm/heap.js';
import type { Address } from '../wasm/kernels.js';
import type { BlockMatrix, Shape } from './block-matrix.js';
import { isDense, type ScaledBlock } from './block-store.js';
import { DenseArena } from './dense-arena.js';
import { carriesScale, DiagonalBlocks, type DiagonalBlock } from './diagonal-blocks.js';
import type { StencilMatrix } from './stencil-matrix.js';
import { Kind, TermEncoder, type EncodedTerm, type TensorLayout } from './term-encoder.js';
import { DOUBLE, type Precision, type Vector } from './vector.js';

const TERM_BYTES = 32;
const STENCIL_BYTES = 32;
const BACKWARD = 1;
const FROM_ZERO = 2;

export interface OperatorOptions {
  precision?: Precision;
  /** The operator is the matrix times this. */
  scale?: number;
  /** The matrix is symmetric, and its rows and columns are the same elements. */
  symmetric?: boolean;
  /** Also invert the diagonal blocks, for smoothing. A singular one is regularised by the term under its stencil. */
  inverses?: ReadonlyMap<number, ScaledBlock>;
}

export interface Sweep {
  weight: number;
  backward: boolean;
  /** Take x for zero, whatever it holds. */
  fromZero: boolean;
}

function layoutOf({ store, terms }: BlockMatrix): TensorLayout {
  const block = terms.block.find((candidate) => !isDense(candidate));
  if (block === undefined) return { rowOrder: 0, columnOrder: 0, order: 0, dimension: 0 };
  const [{ rows, columns }, , z] = store.factors(block);
  return {
    rowOrder: rows,
    columnOrder: columns,
    order: Math.max(rows, columns),
    dimension: z.rows > 1 ? 3 : 2,
  };
}

/** A matrix in the form that the kernels apply. */
export class Operator {
  readonly shape: Shape;
  /** The share of rows without a dense block off the diagonal or on it. */
  readonly tensorShare: number;
  private readonly heap: Heap;
  private readonly arena: DenseArena;
  private readonly borrowed: DenseArena[];
  private readonly address: Address;

  constructor(matrix: StencilMatrix, options: OperatorOptions = {}) {
    const { precision = DOUBLE } = options;
    const { stencils, shape } = matrix;
    this.shape = shape;
    this.heap = stencils.store.heap;
    this.arena = new DenseArena(this.heap);
    this.borrowed = precision === DOUBLE ? stencils.retainArenas() : [];
    const layout = layoutOf(stencils);
    const encoder = new TermEncoder(
      stencils.store,
      this.arena,
      precision,
      layout,
      shape.rowSize * shape.columnSize,
    );
    const records = this.writeStencils(stencils, encoder, options);

    const rows = this.arena.allocate(8 * shape.rows);
    this.address = this.arena.allocate(32);
    const { i32 } = this.heap;
    let denseRows = 0;
    for (let row = 0, at = rows / 4; row < shape.rows; row++, at += 2) {
      const record = records + STENCIL_BYTES * matrix.stencilOf(row);
      i32[at] = record;
      i32[at + 1] = matrix.baseOf(row);
      denseRows += i32[(record >>> 2) + 4];
    }
    const { rowOrder, columnOrder, order, dimension } = layout;
    i32.set(
      [rows, shape.rowSize, shape.columnSize, rowOrder, columnOrder, order, dimension, precision],
      this.address / 4,
    );
    this.tensorShare = 1 - denseRows / shape.rows;
  }

  /** target = source + sign · A x. The source may be the target; x may not. */
  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    this.heap.run('multiply', this.shape.rows, [
      this.address,
      sign,
      x.address,
      source?.address ?? 0,
      target.address,
    ]);
  }

  /** target = A x for the first rows alone, with both vectors starting `bytes` later. */
  multiplyShifted(rows: number, bytes: number, x: Vector, target: Vector): void {
    this.heap.kernels.multiply(0, rows, this.address, 1, x.address + bytes, 0, target.address + bytes);
  }

  /** One block sweep on A x = b: Gauss–Seidel in place, or Jacobi into another `target`. */
  relax(x: Vector, b: Vector, { weight, backward, fromZero }: Sweep, target = x): void {
    const flags = (backward ? BACKWARD : 0) | (fromZero ? FROM_ZERO : 0);
    this.heap.run('relax', this.shape.rows, [
      this.address,
      weight,
      flags,
      x.address,
      b.address,
      target.address,
    ]);
  }

  free(): void {
    for (const arena of [this.arena, ...this.borrowed]) arena.release();
  }

  private writeStencils(
    { shape, rowStart, terms }: BlockMatrix,
    encoder: TermEncoder,
    options: OperatorOptions,
  ): Address {
    const { scale = 1, symmetric = false, inverses } = options;
    const diagonals = new DiagonalBlocks(encoder, shape.rowSize, inverses !== undefined);
    const records = this.arena.allocate(STENCIL_BYTES * shape.rows);
    const toInvert: { block: DiagonalBlock; ratio: number }[] = [];
    for (let stencil = 0; stencil < shape.rows; stencil++) {
      const lower: [EncodedTerm, number][] = [];
      const upper: [EncodedTerm, number][] = [];
      const own: ScaledBlock[] = [];
      for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++) {
        const offset = terms.column[at];
        const term = { block: terms.block[at], scale: scale * terms.scale[at] };
        if (symmetric && offset === 0) own.push(term);
        else for (const encoded of encoder.encode(term)) (offset < 0 ? lower : upper).push([encoded, offset]);
      }
      const all = [...lower, ...upper];
      if (symmetric) {
        const regulariser = inverses?.get(stencil);
        const block = diagonals.encode(
          own,
          regulariser && { ...regulariser, scale: scale * regulariser.scale },
        );
        const ratio = (own[0]?.scale ?? 1) / block.unit;
        for (const term of block.terms) all.push([{ ...term, scale: ratio * term.scale }, 0]);
        if (inverses) toInvert.push({ block, ratio });
      }
      const first = this.writeTerms(all);
      const { i32 } = this.heap;
      const record = (records + STENCIL_BYTES * stencil) / 4;
      i32[record] = first;
      i32[record + 1] = first + TERM_BYTES * lower.length;
      i32[record + 2] = first + TERM_BYTES * (lower.length + upper.length);
      i32[record + 3] = first + TERM_BYTES * all.length;
      i32[record + 4] = Number(all.some(([term]) => term.kind >= Kind.dense));
    }
    diagonals.invertDense();
    toInvert.forEach(({ block, ratio }, stencil) => {
      const inverse = this.writeTerms(
        block.inverse.map((term) => [carriesScale(term) ? { ...term, scale: term.scale / ratio } : term, 0]),
      );
      this.heap.i32[(records + STENCIL_BYTES * stencil) / 4 + 5] = inverse;
    });
    return records;
  }

  private writeTerms(terms: readonly [EncodedTerm, number][]): Address {
    const first = this.arena.allocate(TERM_BYTES * terms.length);
    const { f64, i32 } = this.heap;
    terms.forEach(([{ kind, scale, data }, offset], index) => {
      const at = (first + TERM_BYTES * index) / 4;
      f64[at / 2] = scale;
      i32[at + 2] = kind;
      i32[at + 3] = offset;
      for (let axis = 0; axis < data.length; axis++) i32[at + 4 + axis] = data[axis];
    });
    return first;
  }
}

/** Compiles `matrix` and releases it. */
export function compile(matrix: StencilMatrix, options?: OperatorOptions): Operator {
  const operator = new Operator(matrix, options);
  matrix.stencils.release();
  return operator;
}
