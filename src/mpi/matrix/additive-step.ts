// A step of Algorithm 1 for any interpolation, whose coarse elements may reach across the ranks. Each rank coarsens its share of
// every matrix, and the owners of the coarse rows add those up.
import type { StoredTransfer } from '../../backends/backend.js';
import { stencilTransfer } from '../../backends/stencil/levels.js';
import { invertBlockDiagonal } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import { galerkin, multiply, plus, tripleProduct } from '../../blocks/spmm.js';
import { fluxLevel, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import { transferOf } from '../../solvers/matrix/coarse-spaces.js';
import type { Layout, Numbering } from '../layout.js';
import { ownedRows } from '../levels/block-rows.js';
import { moved, padded, withGhostRows } from '../levels/block-step.js';
import { exchangingTransfer } from '../levels/exchanging.js';
import { leaderOf } from '../partition.js';
import type { Route } from '../route.js';

/** A rank's part of a level, with the owned elements first. */
export interface MatrixStage {
  readonly layout: Layout;
  /** A, of which the owned rows are whole. */
  readonly matrix: BlockMatrix;
  readonly forms?: FluxMatrices;
  /** It lies on the ranks of so many cuts. */
  readonly depth: number;
}

/** A symmetric share of a symmetric matrix: a block between two ranks counts half on each. */
function shareOf(matrix: BlockMatrix, { owned }: Layout): BlockMatrix {
  const { store, shape } = matrix;
  const builder = new MatrixBuilder(store, shape, matrix.view.terms.length + 16);
  matrix.forEachTerm((row, column, block, scale) => {
    if (row >= owned) return;
    builder.add(row, column, block, column < owned ? scale : scale / 2);
    if (column < owned) return;
    const mirror = store.transpose(block);
    builder.add(column, row, mirror.block, (mirror.scale * scale) / 2);
  });
  return builder.build(matrix.retainArenas());
}

export interface Step {
  readonly next: MatrixStage;
  readonly transfer: StoredTransfer;
  /** The block-diagonal matrices that were to be `carried` along, and the route from the next layout to the columns of I. */
  readonly carried: BlockMatrix[];
  readonly back: Route;
}

/** `own` has at least the owned rows of I. Its columns are those of the `numbering`, which begins with the rank's own. */
export function additiveStep(
  fine: MatrixStage,
  own: BlockMatrix,
  numbering: Numbering,
  depth: number,
  carried: readonly BlockMatrix[] = [],
): Step {
  const { forms } = fine;
  const { world } = fine.layout;
  const { interpolation: unsorted, layout: made } = withGhostRows(own, numbering, fine.layout);
  // `galerkin` takes a row's first column for its least.
  const interpolation = plus([unsorted]);
  const whole = transferOf(interpolation);
  const ofOwned = transferOf(ownedRows(interpolation, fine.layout));
  const symmetric = forms ? [forms.mass, forms.weightedMass, forms.penalty] : [fine.matrix];
  const shares = [
    ...carried.map((matrix) => padded(matrix, made.count)),
    ...symmetric.map((matrix) => galerkin(shareOf(matrix, fine.layout), whole)),
    // M_c G_c = Iᵀ M G I
    ...(forms?.gradient.map((g) =>
      tripleProduct(multiply(ofOwned.restriction, forms.mass), g, interpolation),
    ) ?? []),
  ];
  const destination = made.owners.map((owner) => leaderOf(owner, world.size, depth));
  const summed = moved(made, destination, shares, 'shares');
  const { back } = summed;
  const parents = { count: made.count, size: interpolation.shape.columnSize, route: back };
  const transfer = exchangingTransfer(own.store.heap, stencilTransfer(ofOwned), fine.layout, parents);
  const sums = summed.matrices.map((matrix) => plus([matrix]));
  if (!forms)
    return {
      transfer,
      back,
      carried: sums.slice(0, -1),
      next: { layout: summed.layout, matrix: sums.at(-1)!, depth },
    };

  const [mass, weightedMass, penalty, ...products] = sums.splice(carried.length);
  const inverse = invertBlockDiagonal(mass);
  const wide = [weightedMass, ...products.map((product) => multiply(inverse, product))];
  // The owned elements keep their places, so the route still holds.
  const { layout, matrices } = moved(
    summed.layout,
    summed.layout.owners.slice(),
    [mass, penalty, ...wide, ...sums],
    new Set(wide),
  );
  const coarse = {
    mass: matrices[0],
    penalty: matrices[1],
    weightedMass: matrices[2],
    gradient: matrices.slice(3, 3 + products.length),
  };
  const next = { layout, depth, forms: coarse, matrix: systemMatrix(fluxLevel(coarse)) };
  return { transfer, back, next, carried: matrices.slice(3 + products.length) };
}
