// The continuous functions within another code's space, then the linear ones among them, and below those the scalar multigrid.
// On continuous functions all terms on faces cancel, so no penalty is left to slow the coarse levels.
import type { StoredLevel } from '../../backends/backend.js';
import { coarsened, networkOf, type Network } from '../../backends/scalar/coarsening.js';
import { pointTransfer, scalarLevels } from '../../backends/scalar/levels.js';
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { storedMatrix } from '../../backends/stencil/levels.js';
import { toStencils } from '../../blocks/stencil-matrix.js';
import type { Address } from '../../runtime/kernels.js';
import { FIT_BYTES, Merging, SOURCE_BYTES } from '../../runtime/layouts.generated.js';
import { readInteger, writeRecord } from '../../runtime/records.js';
import { Workspace, type Resumable } from '../../runtime/workspace.js';
import type { Nodes } from './coarse-spaces.js';
import type { LoadedSystem } from './load.js';
import { labelSets } from './survey.js';

/** See the Merging record of assembly/foreign/twins.ts. */
const ROUNDING = 1e-13;
/** A step that keeps this share of the unknowns is not worth a level. */
export const MOST_KEPT = 0.95;
/** If more slots than this share meet one of their own element in a point, the couplings have misled. */
const MOST_CLASHES = 0.005;

/** Beyond this, groups are faster. */
const MOST_UNCANCELLED = 0.38;
/** On equal elements without nodes, this much is a sign of false twins. */
const SUSPECT_UNCANCELLED = 0.2;

export type Source = Pick<LoadedSystem, 'matrix' | 'diagonal' | 'image' | 'entryError' | 'share'>;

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

interface Vertices {
  /** Per point, its number or 0. */
  readonly labels: Address;
  readonly count: number;
  /** P, from the vertices to all points. It writes 1 − P 1 to `deficits`. */
  interpolation(deficits: Address): SparseRows;
}

/** Sets of slots that share a value. */
export class Points {
  readonly merging: Address;
  /** Per slot, its point plus one. */
  labels!: Address;
  count!: number;
  /** A row per point. */
  members!: SparseRows;
  protected readonly roots: Address;
  protected readonly parents: Address;
  protected readonly slots: number;
  /** The slots in which the function 1 is not zero. */
  private live = 0;

  constructor(
    protected readonly work: Workspace,
    protected readonly system: Source,
    nodes?: Nodes,
  ) {
    const { matrix, diagonal, image, entryError } = system;
    const size = matrix.shape.rowSize;
    const slots = (this.slots = diagonal.length);
    const roots = (this.roots = work.allocate(8 * slots));
    const places = nodes ? work.allocate(24 * slots, true) : 0;
    this.merging = work.record(Merging, {
      matrix: matrix.pattern,
      size,
      roots,
      nodes: places,
      image: work.copy(image.values),
      parents: (this.parents = work.allocate(4 * slots, true)),
    });
    const { f64 } = work.heap;
    f64[(this.merging + Merging.rounding) / 8] = ROUNDING + entryError;
    for (let slot = 0; slot < slots; slot++) {
      f64[roots / 8 + slot] = image.constant[slot] * Math.sqrt(diagonal[slot]);
      this.live += image.constant[slot] * (system.share?.owns[(slot / size) | 0] ?? 1);
    }
    nodes?.coordinates.forEach((along, axis) => {
      for (let slot = 0, at = places / 8 + axis; slot < slots; slot++, at += 3) f64[at] = along[slot];
    });
  }

  /** Of all ranks. */
  get total(): number {
    return this.count;
  }

  /** After `network`: the mean share of a point's couplings that are still those of faces. */
  get uncancelled(): number {
    return this.work.heap.f64[(this.merging + Merging.uncancelled) / 8] / this.count;
  }

  /** Returns whether they are worth a level. */
  ofTwins(): boolean {
    const { work, merging } = this;
    const { ranks } = work.heap;
    const live = ranks.sum(this.live);
    work.run(this.system.matrix.shape.rows, (begin, end) => work.heap.kernels.joinTwins(begin, end, merging));
    this.number();
    return (
      this.total <= MOST_KEPT * live &&
      ranks.sum(readInteger(work.heap, merging + Merging.clashes)) <= MOST_CLASHES * live
    );
  }

  ofElements(): void {
    const size = this.system.matrix.shape.rowSize;
    this.work.heap.words(this.parents, this.slots).forEach((_, slot, parents) => {
      parents[slot] = slot % size && slot - (slot % size) + 1;
    });
    this.number();
  }

  /** The matrix, summed over each point's slots. `run` takes the kernel through a range of points. */
  network(run = (begin: number, end: number, merge: Resumable): number => merge(begin, end)): Network {
    const { work, merging, count } = this;
    const { heap } = work;
    const [leaks, places] = [work.allocate(8 * count), work.allocate(4 * (count + 1), true)];
    const network = networkOf(
      SparseRows.written(heap, count, count, 12 * count, (begin, end, result) =>
        run(begin, end, (first, last) => heap.kernels.mergeRows(first, last, merging, result, leaks, places)),
      ),
    );
    heap.f64.set(heap.doubles(leaks, count), network.leaks / 8);
    return network;
  }

  /** The matrix, and below it the levels of its `network`. With `linear`, the first of their steps is to the vertices. */
  levels(network: Network, linear: boolean, sweeps: number): StoredLevel[] {
    const vertices = linear ? this.vertices() : undefined;
    const isWorthIt = vertices && vertices.count > 0 && vertices.count <= MOST_KEPT * this.count;
    const step = isWorthIt
      ? coarsened(network, (_, deficits) => vertices.interpolation(deficits))
      : undefined;
    const scalar = scalarLevels(network, sweeps, step);
    return this.count === this.slots
      ? scalar.with(0, { ...scalar[0], sweeps: undefined })
      : [this.finest(), ...scalar];
  }

  protected finest(): Required<Pick<StoredLevel, 'matrix' | 'transfer'>> {
    const { matrix } = this.system;
    const size = matrix.shape.rowSize;
    const labels = this.work.heap.words(this.labels, this.slots).slice();
    const pointOf = (element: number): number =>
      Math.max(...labels.subarray(element * size, (element + 1) * size)) - 1;
    return { matrix: storedMatrix(toStencils(matrix)), transfer: pointTransfer(this.members, pointOf) };
  }

  /** The points that are vertices of the first `elements`, numbered from 1 on. `revise` may mark more. */
  protected vertices(
    elements = this.system.matrix.shape.rows,
    revise?: (marks: Float64Array) => void,
  ): Vertices {
    const { work, merging, count: rows } = this;
    const { heap } = work;
    const sizes = [
      FIT_BYTES * (this.system.matrix.shape.rowSize + 2),
      8 * rows,
      SOURCE_BYTES * rows,
      4 * rows,
    ];
    const [fits, marks, sources, alone] = sizes.map((bytes) => work.allocate(bytes, true));
    work.run(elements, (begin, end) => heap.kernels.findVertices(begin, end, merging, fits, marks, sources));
    revise?.(heap.doubles(marks, rows));
    const { labels, count } = labelSets(work, rows, alone, marks);
    const interpolation = (deficits: Address): SparseRows =>
      SparseRows.written(heap, rows, count, 2 * rows, (begin, end, result) =>
        heap.kernels.interpolateVertices(begin, end, merging, labels, sources, result, deficits),
      );
    return { labels, count, interpolation };
  }

  protected number(): void {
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

/** @internal */
declare module './sharing.js' {
  interface MatrixShare {
    points(work: Workspace, system: Source, nodes?: Nodes): Points;
  }
}

/** None if the elements share no nodes. Where each has one unknown, they need not. */
export function continuousLevels(system: Source, plan: ContinuousPlan): Continuous | undefined {
  const { matrix, image } = system;
  const { heap } = matrix.store;
  const size = matrix.shape.rowSize;
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const points = system.share?.points(work, system, plan.nodes) ?? new Points(work, system, plan.nodes);
      const hasTwins = image.isNodal && (size > 1 || plan.nodes !== undefined) && points.ofTwins();
      if (!hasTwins && size > 1 && !plan.insists) return undefined;
      if (!hasTwins) points.ofElements();
      const network = points.network();
      const uncancelled = hasTwins ? points.uncancelled : 0;
      const isSuspect = !plan.nodes && !heap.ranks.any(image.constant.includes(0));
      const most = isSuspect ? SUSPECT_UNCANCELLED : MOST_UNCANCELLED;
      if (uncancelled > most && size > 1 && !plan.isRough) return undefined;
      const linear = hasTwins && size > 1 && plan.nodes !== undefined && plan.linear;
      return { levels: points.levels(network, linear, plan.sweeps), uncancelled };
    }),
  );
}
