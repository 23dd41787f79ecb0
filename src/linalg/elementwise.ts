import { MatrixBuilder, squareShape } from './block-matrix.js';
import type { BlockStore } from './block-store.js';
import { compile, type Operator } from './operator.js';
import type { SmallMatrix } from './small-matrix.js';
import type { Vector } from './vector.js';

const CHUNK = 512;

/** The same Kronecker block on every element of a vector of doubles, with nothing stored per element. */
export class Elementwise {
  private readonly operator: Operator;
  private readonly size: number;

  constructor(store: BlockStore, factors: readonly SmallMatrix[]) {
    this.size = factors.reduce((size, { rows }) => size * rows, 1);
    const { block, scale } = store.kronecker(factors);
    const stencil = new MatrixBuilder(store, squareShape(1, this.size));
    stencil.add(0, 0, block, scale);
    this.operator = compile({
      shape: squareShape(CHUNK, this.size),
      stencils: stencil.build(),
      stencilOf: () => 0,
      baseOf: (row) => row,
    });
  }

  /** The target may be x. */
  apply(x: Vector, target = x): void {
    const elements = x.length / this.size;
    for (let first = 0; first < elements; first += CHUNK) {
      this.operator.multiplyShifted(Math.min(CHUNK, elements - first), 8 * first * this.size, x, target);
    }
  }
}
