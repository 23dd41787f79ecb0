// Products with the caller's matrices, in double precision.
import type { CompiledOperator, LinearOperator } from '../../backends/backend.js';
import { compile } from '../../backends/stencil/operator.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { LevelShare } from './sharing.js';

/** It may read the matrix, which must outlive it. */
export function productWith(matrix: BlockMatrix, share?: LevelShare): CompiledOperator {
  if (share) {
    const local = productWith(matrix);
    return { ...share.operator(local), free: () => local.free() };
  }
  const { heap } = matrix.store;
  const { rows, rowSize } = matrix.shape;
  if (rowSize > 1) return compile(matrix);
  const ends = heap.split(rows, heap.tasksFor(matrix.view.terms.length / 2));
  return {
    multiply: (x, target, source, sign = 1): void =>
      void heap.run('multiplyPattern', ends, [
        matrix.pattern,
        sign,
        x.address,
        source?.address ?? 0,
        target.address,
      ]),
    free() {},
  };
}

export function sumOf(first: CompiledOperator, second: CompiledOperator): CompiledOperator {
  return {
    multiply(x, target, source, sign): void {
      first.multiply(x, target, source, sign);
      second.multiply(x, target, target, sign);
    },
    free: () => [first, second].forEach((part) => part.free()),
  };
}

/** Calls `use` with the product. */
export function applying<T>(
  matrix: BlockMatrix,
  use: (operator: LinearOperator) => T,
  share?: LevelShare,
): T {
  const operator = productWith(matrix, share);
  const result = use(operator);
  operator.free();
  return result;
}
