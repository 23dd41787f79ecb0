// A level of degree 1 on a grid, as the moments that assembly/linear-cells.ts describes.
import type { BlockStore } from '../../blocks/block-store.js';
import { smallMatrix, type SmallMatrix } from '../../dense/small-matrix.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { GridAxis, Moments, Slab } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';
import { cellCount, coarserGrid, type GridCells, type LineStep } from '../grid-cells.js';
import type { LineBasis } from '../pointwise/cells.js';

export interface LinearGrid extends GridCells {
  readonly basis: LineBasis;
  /** Per side: whether it is a Dirichlet boundary. */
  readonly dirichlet: readonly boolean[];
}

/** From the moments of a cell to those of its parent, whose basis is `injection` on it. */
function momentMap(injection: SmallMatrix, scale: number): SmallMatrix {
  const at = (row: number, column: number): number => scale * (injection.values[row + 2 * column] ?? 0);
  return smallMatrix(3, 3, (coarse, fine) => {
    const [i, j] = [coarse >> 1, (coarse + 1) >> 1];
    return fine === 1 ? at(0, i) * at(1, j) + at(1, i) * at(0, j) : at(fine / 2, i) * at(fine / 2, j);
  });
}

export class MomentLevel {
  readonly dimension: number;
  readonly count: number;
  /** Per cell: the moments of μ, those of σ and the boundary penalties, and per axis those of τ on its lower face. */
  readonly mu: Address;
  readonly remainder: Address;
  readonly penalties: Address;
  readonly holds: DenseArena;

  /** All moments start at zero, and live until the scope ends. */
  constructor(
    readonly store: BlockStore,
    readonly grid: LinearGrid,
  ) {
    const { heap } = store;
    this.dimension = grid.widths.length;
    this.count = cellCount(grid);
    const arena = (this.holds = heap.scopes.adopt(new DenseArena(heap)));
    const bytes = 8 * 3 ** this.dimension * this.count;
    this.mu = arena.allocate(bytes);
    this.remainder = arena.allocate(bytes);
    this.penalties = arena.allocate((bytes / 3) * this.dimension);
  }

  /** Lines 4 to 6 of Algorithm 1. */
  coarsened(steps: readonly LineStep[]): MomentLevel {
    const { heap } = this.store;
    const coarse = new MomentLevel(this.store, coarserGrid(this.grid, steps));
    Workspace.during(heap, (work) => {
      const [from, to] = [this.record(work, steps), coarse.record(work)];
      work.run(this.count, (begin, end) => heap.kernels.coarsenMoments(begin, end, from, to));
    });
    return coarse;
  }

  /** Writes the Moments record, with the `steps` to the next level if they are given. */
  record(work: Workspace, steps?: readonly LineStep[]): Address {
    const { heap } = work;
    const { dimension, mu, remainder, penalties } = this;
    const axes = work.allocate(GridAxis.BYTES * dimension);
    let [stride, coarseStride] = [1, 1];
    this.grid.widths.forEach((widths, axis) => {
      const count = widths.length;
      const slabs = work.allocate(Slab.BYTES * count);
      const maps = new Float64Array(steps ? 9 * count : 0);
      widths.forEach((width, slab) => (heap.f64[(slabs + Slab.BYTES * slab) / 8] = 1 / (width * width)));
      let last = -1;
      steps?.[axis].interpolation.forEachTerm((slab, parent, block, scale) => {
        const fields = { parent: coarseStride * parent, isFirst: Number(parent !== last) };
        writeRecord(heap, slabs + Slab.BYTES * slab, Slab, fields);
        maps.set(momentMap(this.store.factors(block)[0], scale).values, 9 * slab);
        last = parent;
      });
      const at = axes + GridAxis.BYTES * axis;
      writeRecord(heap, at, GridAxis, { count, stride, slabs, maps: work.copy(maps) });
      heap.f64[(at + GridAxis.penaltyScale) / 8] = steps?.[axis].penaltyScale ?? 1;
      stride *= count;
      coarseStride *= last + 1;
    });
    return work.record(Moments, { dimension, axes, mu, remainder, penalties });
  }
}
