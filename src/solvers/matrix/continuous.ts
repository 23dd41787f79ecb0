// The continuous functions within another code's space, then the linear ones among them, and below those the scalar multigrid.
// On continuous functions all terms on faces cancel, so no penalty is left to slow the coarse levels.
import type { StoredLevel } from '../../backends/backend.js';
import { coarsened, networkOf, type Network, type ScalarStep } from '../../backends/scalar/coarsening.js';
import { pointTransfer, scalarLevels } from '../../backends/scalar/levels.js';
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { storedMatrix } from '../../backends/stencil/levels.js';
import { toStencils } from '../../blocks/stencil-matrix.js';
import type { Address } from '../../runtime/kernels.js';
import { FIT_BYTES, Merging, SOURCE_BYTES } from '../../runtime/layouts.generated.js';
import { readInteger, writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';
import type { Nodes } from './coarse-spaces.js';
import type { LoadedSystem } from './load.js';
import { labelSets } from './survey.js';

/** See the Merging record of assembly/foreign/twins.ts. */
const ROUNDING = 1e-13;
/** A step that keeps this share of the unknowns is not worth a level. */
const MOST_KEPT = 0.95;
/** If more slots than this share meet one of their own element in a point, the couplings have misled. */
const MOST_CLASHES = 0.005;

/** Beyond this, groups are faster. */
const MOST_UNCANCELLED = 0.38;
/** On equal elements without nodes, this much is a sign of false twins. */
const SUSPECT_UNCANCELLED = 0.2;

type Source = Pick<LoadedSystem, 'matrix' | 'diagonal' | 'image' | 'entryError'>;

interface ContinuousPlan {
  readonly nodes?: Nodes;
  /** Whether to go by the vertices, where elements are simplices. */
  readonly linear: boolean;
  /** A rough μ leaves many twins apart on purpose. */
  readonly isRough?: boolean;
  /** Whether to take one point per element where there are no twins, in place of giving up. */
  readonly insists?: boolean;
  readonly sweeps: number;
}

interface Continuous {
  readonly levels: StoredLevel[];
  /** The share of the couplings that are still those of faces, as where degrees differ or nodes hang. */
  readonly uncancelled: number;
}

/** Sets of slots that share a value. */
class Points {
  readonly merging: Address;
  /** Per slot, its point plus one. */
  labels!: Address;
  count!: number;
  /** A row per point. */
  members!: SparseRows;
  private readonly roots: Address;
  private readonly parents: Address;
  private readonly slots: number;
  /** The slots in which the function 1 is not zero. */
  private live = 0;

  constructor(
    private readonly work: Workspace,
    private readonly system: Source,
    nodes?: Nodes,
  ) {
    const { matrix, diagonal, image, entryError } = system;
    const slots = (this.slots = diagonal.length);
    const roots = (this.roots = work.allocate(8 * slots));
    const places = nodes ? work.allocate(24 * slots, true) : 0;
    this.merging = work.record(Merging, {
      matrix: matrix.pattern,
      size: matrix.shape.rowSize,
      roots,
      nodes: places,
      image: work.copy(image.values),
      parents: (this.parents = work.allocate(4 * slots, true)),
    });
    const { f64 } = work.heap;
    f64[(this.merging + Merging.rounding) / 8] = ROUNDING + entryError;
    for (let slot = 0; slot < slots; slot++) {
      f64[roots / 8 + slot] = image.constant[slot] * Math.sqrt(diagonal[slot]);
      this.live += image.constant[slot];
    }
    nodes?.coordinates.forEach((along, axis) => {
      for (let slot = 0, at = places / 8 + axis; slot < slots; slot++, at += 3) f64[at] = along[slot];
    });
  }

  /** Returns whether they are worth a level. */
  ofTwins(): boolean {
    const { work, merging, live } = this;
    work.run(this.system.matrix.shape.rows, (begin, end) => work.heap.kernels.joinTwins(begin, end, merging));
    this.number();
    return (
      this.count <= MOST_KEPT * live &&
      readInteger(work.heap, merging + Merging.clashes) <= MOST_CLASHES * live
    );
  }

  ofElements(): void {
    const size = this.system.matrix.shape.rowSize;
    this.work.heap.words(this.parents, this.slots).forEach((_, slot, parents) => {
      parents[slot] = slot % size && slot - (slot % size) + 1;
    });
    this.number();
  }

  /** The matrix, summed over each point's slots. */
  network(): Network {
    const { work, merging, count } = this;
    const { heap } = work;
    const [leaks, places] = [work.allocate(8 * count), work.allocate(4 * (count + 1), true)];
    const network = networkOf(
      SparseRows.written(heap, count, count, 12 * count, (begin, end, result) =>
        heap.kernels.mergeRows(begin, end, merging, result, leaks, places),
      ),
    );
    heap.f64.set(heap.doubles(leaks, count), network.leaks / 8);
    return network;
  }

  /** From the points to the vertices among them. */
  linearStep(network: Network): ScalarStep | undefined {
    const { work, merging, count: rows } = this;
    const { heap } = work;
    const { shape } = this.system.matrix;
    const sizes = [FIT_BYTES * (shape.rowSize + 2), 8 * rows, SOURCE_BYTES * rows, 4 * rows];
    const [fits, marks, sources, alone] = sizes.map((bytes) => work.allocate(bytes, true));
    work.run(shape.rows, (begin, end) =>
      heap.kernels.findVertices(begin, end, merging, fits, marks, sources),
    );
    const { labels, count } = labelSets(work, rows, alone, marks);
    if (count === 0 || count > MOST_KEPT * rows) return undefined;
    return coarsened(network, (_, deficits) =>
      SparseRows.written(heap, rows, count, 2 * rows, (begin, end, result) =>
        heap.kernels.interpolateVertices(begin, end, merging, labels, sources, result, deficits),
      ),
    );
  }

  private number(): void {
    const { work, merging, slots } = this;
    const { heap } = work;
    const { labels, count } = labelSets(work, slots, this.parents, this.roots);
    writeRecord(heap, merging, Merging, { points: labels, largest: work.allocate(8 * count, true) });
    const seen = work.allocate(4 * count, true);
    const members = heap.scope(() =>
      SparseRows.written(heap, slots, count, slots, (begin, end, result) =>
        heap.kernels.injectPoints(begin, end, merging, result, seen),
      ).transposed(),
    );
    writeRecord(heap, merging, Merging, { members: members.record });
    [this.labels, this.count, this.members] = [labels, count, members];
  }
}

/** None if the elements share no nodes. Where each has one unknown, they need not. */
export function continuousLevels(system: Source, plan: ContinuousPlan): Continuous | undefined {
  const { matrix, image } = system;
  const { heap } = matrix.store;
  const { rows, rowSize: size } = matrix.shape;
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const points = new Points(work, system, plan.nodes);
      const hasTwins = image.isNodal && (size > 1 || plan.nodes !== undefined) && points.ofTwins();
      if (!hasTwins && size > 1 && !plan.insists) return undefined;
      if (!hasTwins) points.ofElements();
      const network = points.network();
      const uncancelled = hasTwins ? heap.f64[(points.merging + Merging.uncancelled) / 8] / points.count : 0;
      const isSuspect = !plan.nodes && !image.constant.includes(0);
      const most = isSuspect ? SUSPECT_UNCANCELLED : MOST_UNCANCELLED;
      if (uncancelled > most && size > 1 && !plan.isRough) return undefined;
      const step = hasTwins && size > 1 && plan.nodes && plan.linear ? points.linearStep(network) : undefined;
      const scalar = scalarLevels(network, plan.sweeps, step);
      if (points.count === rows * size)
        return { levels: scalar.with(0, { ...scalar[0], sweeps: undefined }), uncancelled };
      const labels = heap.words(points.labels, rows * size).slice();
      const pointOf = (element: number): number =>
        Math.max(...labels.subarray(element * size, (element + 1) * size)) - 1;
      const finest = {
        matrix: storedMatrix(toStencils(matrix)),
        transfer: pointTransfer(points.members, pointOf),
      };
      return { levels: [finest, ...scalar], uncancelled };
    }),
  );
}
