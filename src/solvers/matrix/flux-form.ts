import { InputError } from '../../errors.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { BlockStore } from '../../blocks/block-store.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { Vector } from '../../runtime/vector.js';
import type { LinearOperator } from '../../backends/backend.js';
import type { FluxMatrices } from '../../multigrid/terms.js';
import type { Blocking } from './blocking.js';
import { toBlocks } from './blocks-from-csr.js';
import { applying } from './products.js';
import type { FluxForm } from './system.js';
import type { LevelShare } from './sharing.js';

export function isBlockDiagonal(matrix: BlockMatrix): boolean {
  let diagonal = true;
  matrix.forEachTerm((row, column) => (diagonal &&= row === column));
  return diagonal;
}

export function loadFluxForm(
  store: BlockStore,
  given: FluxForm<CsrMatrix>,
  blocks: Blocking,
  entryError: number,
): FluxMatrices {
  const symmetric = (key: string, csr: CsrMatrix): BlockMatrix => {
    const matrix = store.heap.scope(
      () => toBlocks(store, `system.${key}`, csr, blocks, blocks, { scale: 1, entryError }).matrix,
    );
    if (key !== 'penalty' && !isBlockDiagonal(matrix)) {
      throw new InputError(
        `system.${key}`,
        `is not block diagonal with blocks of ${blocks.size}; give elements, or number each element's unknowns consecutively and check blockSize`,
      );
    }
    return matrix;
  };
  const mass = symmetric('mass', given.mass);
  return {
    mass,
    weightedMass: given.weightedMass ? symmetric('weightedMass', given.weightedMass) : mass,
    gradient: given.gradient.map(
      (g, axis) => toBlocks(store, `system.gradient[${axis}]`, g, blocks, blocks).matrix,
    ),
    penalty: symmetric('penalty', given.penalty),
  };
}

/** Whether xᵀ A x = Σ (Gx)ᵀ M (Gx) + xᵀ T x for a random x. */
export function describesMatrix(
  { weightedMass, gradient, penalty }: FluxMatrices,
  matrix: LinearOperator,
  entryError: number,
  share?: LevelShare,
): boolean {
  const { store, shape } = penalty;
  const vectors = [0, 1, 2].map(() => new Vector(store.heap, shape.rows * shape.rowSize));
  const [x, y, z] = vectors;
  const apply = (part: BlockMatrix, from: Vector, to: Vector): Vector => {
    applying(part, (operator) => operator.multiply(from, to), share);
    return to;
  };
  y.doubles.fill(1);
  x.scatterSigns(y, 0);
  share?.clearGhosts(x.doubles);
  const energy = gradient.reduce(
    (sum, g) => sum + apply(weightedMass, apply(g, x, y), z).dot(y),
    apply(penalty, x, y).dot(x),
  );
  matrix.multiply(x, y);
  const agrees = Math.abs(y.dot(x) - energy) <= Math.max(1e-6, 8 * entryError) * energy;
  for (const vector of vectors) vector.free();
  return agrees;
}
