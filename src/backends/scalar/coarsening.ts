// Classical algebraic multigrid: from one level of a scalar matrix to the next. The kernels are in assembly/scalar/.
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { Candidate, Splitting } from '../../runtime/layouts.generated.js';
import { readInteger, writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';
import { SparseRows } from './sparse-rows.js';

/** (A x)ᵢ = sᵢ xᵢ + Σⱼ wᵢⱼ (xᵢ − xⱼ). Any symmetric matrix can be written so. */
export interface Network {
  /** w, without a diagonal. */
  readonly conductances: SparseRows;
  /** s, as doubles in the arena. */
  readonly leaks: Address;
  readonly arena: DenseArena;
}

/** A conductance is strong from this share of its row's greatest on. */
const STRONG = 0.25;
/** The most coarse points from which a fine one is interpolated. */
const MOST_SOURCES = 4;

/** With leaks of zero. */
export function networkOf(conductances: SparseRows): Network {
  const { heap, rows } = conductances;
  const arena = heap.scopes.adopt(new DenseArena(heap));
  return { conductances, leaks: arena.allocate(8 * rows), arena };
}

/** Changes which points are coarse, and returns how many are. Both arrays are those of the Splitting record. */
export type Revision = (roles: Address, strongEnds: Address) => number;

/** P, unless no point is coarse. It writes d = 1 − P 1 to `deficits`, and reorders the entries of each row of the network. */
export function interpolationFor(
  { conductances, leaks }: Network,
  deficits: Address,
  revise?: Revision,
): SparseRows | undefined {
  const { heap, rows } = conductances;
  return Workspace.during(heap, (work) => {
    const strongEnds = work.allocate(4 * rows);
    const roles = work.allocate(4 * rows);
    const split = work.record(Splitting, {
      matrix: conductances.record,
      leaks,
      strongEnds,
      roles,
      candidates: work.allocate(Candidate.BYTES * rows),
    });
    work.run(rows, (begin, end) => heap.kernels.sortByStrength(begin, end, split, STRONG));
    heap.scope(() => {
      const dependants = conductances.transposed(strongEnds);
      // A measure is at most twice the number of a point's dependants.
      const queues = work.allocate(8 * (2 * dependants.longestRow() + 1), true);
      writeRecord(heap, split, Splitting, { dependants: dependants.record, queues });
      for (const kernel of ['enqueuePoints', 'chooseCoarse', 'numberCoarse'] as const)
        work.run(rows, (begin, end) => heap.kernels[kernel](begin, end, split));
    });
    const count = revise?.(roles, strongEnds) ?? readInteger(heap, split + Splitting.coarseCount);
    if (count === 0) return undefined;
    const places = work.allocate(4 * rows, true);
    return SparseRows.written(heap, rows, count, MOST_SOURCES * rows, (begin, end, result) =>
      heap.kernels.interpolate(begin, end, split, result, deficits, places, MOST_SOURCES),
    );
  });
}

/** P, and the level to which it leads. */
export interface ScalarStep {
  readonly interpolation: SparseRows;
  readonly coarse: Network;
}

/** Gives P, if there is one, and writes d = 1 − P 1 to `deficits`, which are zero before. */
type Interpolator = (fine: Network, deficits: Address) => SparseRows | undefined;

/** Qᵀ A P. Where Q has only some rows of P, that is their share of Pᵀ A P. */
export function coarseNetwork(
  { conductances: matrix, leaks }: Network,
  deficits: Address,
  p: SparseRows,
  q = p,
): Network {
  const { heap, rows } = matrix;
  const { columns } = p;
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const restriction = q.transposed();
      const places = work.allocate(4 * columns, true);
      const product = (left: SparseRows, itsLeaks: Address, right: SparseRows): SparseRows =>
        SparseRows.written(heap, left.rows, columns, 2 * matrix.entryCount, (begin, end, result) =>
          heap.kernels.multiplySparse(begin, end, left.record, itsLeaks, right.record, result, places),
        );
      const coarse = networkOf(product(restriction, 0, product(matrix, leaks, p)));
      work.run(rows, (begin, end) =>
        heap.kernels.restrictLeaks(begin, end, matrix.record, leaks, deficits, q.record, coarse.leaks),
      );
      return coarse;
    }),
  );
}

/** Pᵀ A P. By default P is found from A, and there is none once each point can be solved for by itself. */
export function coarsened(
  fine: Network,
  interpolator: Interpolator = interpolationFor,
): ScalarStep | undefined {
  const { heap, rows } = fine.conductances;
  return Workspace.during(heap, (work) => {
    const deficits = work.allocate(8 * rows, true);
    const interpolation = heap.scope(() => interpolator(fine, deficits));
    return interpolation && { interpolation, coarse: coarseNetwork(fine, deficits, interpolation) };
  });
}
