// The points of solvers/matrix/continuous.ts, where twins may lie on different ranks.
import type { StoredLevel } from '../../backends/backend.js';
import type { Network } from '../../backends/scalar/coarsening.js';
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { UnionFind } from '../../collections/union-find.js';
import type { Address } from '../../runtime/kernels.js';
import { Merging } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import type { Workspace } from '../../runtime/workspace.js';
import type { Nodes } from '../../solvers/matrix/coarse-spaces.js';
import { MOST_KEPT, Points, type Source } from '../../solvers/matrix/continuous.js';
import { joined } from '../components.js';
import { Layout, Numbering } from '../layout.js';
import { exchangingMatrix, exchangingTransfer } from '../levels/exchanging.js';
import { scalarLevels } from '../levels/scalar-levels.js';
import { rewritten } from '../levels/scalar-rows.js';
import { assembled, type Interpolator } from '../levels/scalar-step.js';
import { mapped, NOBODY, range } from '../indices.js';

export class SharedPoints extends Points {
  private readonly ofSlots: Layout;
  private ofPoints!: Layout;
  /** Per point: whether this rank owns all its slots, and so has its whole row. */
  private isInner!: Uint8Array;

  constructor(
    private readonly elements: Layout,
    work: Workspace,
    system: Source,
    nodes?: Nodes,
  ) {
    super(work, system, nodes);
    this.ofSlots = elements.withPoints(system.matrix.shape.rowSize);
  }

  override get total(): number {
    return this.ofPoints.total;
  }

  override get uncancelled(): number {
    const { world } = this.elements;
    const inner = this.isInner.reduce((sum, mark) => sum + mark, 0);
    return world.sum(super.uncancelled * this.count || 0) / (world.sum(inner) || 1);
  }

  /** The share of the matrix that the owned rows make up. */
  override network(): Network {
    const { heap } = this.work;
    const at = (this.merging + Merging.uncancelled) / 8;
    // Terms on a face cancel only in a whole row, so the others must not count.
    return super.network((begin, end, merge) => {
      for (let last = begin; begin < end; begin = last) {
        while (last < end && this.isInner[last] === this.isInner[begin]) last++;
        const before = heap.f64[at];
        const reached = merge(begin, last);
        if (!this.isInner[begin]) heap.f64[at] = before;
        if (reached < last) return reached;
      }
      return end;
    });
  }

  override levels(share: Network, linear: boolean, sweeps: number): StoredLevel[] {
    const { elements, ofPoints, work } = this;
    const { network, layout, route } = assembled(share, ofPoints, Infinity);
    const scalar = scalarLevels({ network, layout }, sweeps, linear ? this.toVertices(layout) : undefined);
    const { matrix, transfer } = this.finest();
    const toPoints = exchangingTransfer(work.heap, transfer, elements, { count: this.count, size: 1, route });
    return [{ matrix: exchangingMatrix(matrix, elements), transfer: toPoints }, ...scalar];
  }

  /** It first joins the sets across the ranks. A set's root is its first slot, which is an owned one if any is. */
  protected override number(): void {
    const { work, slots, ofSlots } = this;
    const { heap } = work;
    const { world } = ofSlots;
    const sets = new UnionFind(slots);
    heap.words(this.parents, slots).forEach((parent, slot) => parent > 0 && sets.join(slot, parent - 1));
    // As on one rank, two good conductors that meet only through a poor one must be free to differ.
    const { shared, ...found } = joined(ofSlots, sets, heap.doubles(this.roots, slots));
    const names = mapped(found.sets, new Float64Array(slots), (set) => found.names[set]);
    const [numbering, firsts] = [new Numbering(world, slots), new Int32Array(slots).fill(NOBODY)];
    const parents = heap.words(this.parents, slots);
    names.forEach((name, slot) => {
      const set = numbering.of(name);
      if (firsts[set] === NOBODY) firsts[set] = slot;
      parents[slot] = firsts[set] === slot ? 0 : firsts[set] + 1;
    });
    super.number();

    const labels = heap.words(this.labels, slots).slice();
    const count = Math.max(1, this.count);
    const [pointNames, owners] = [new Float64Array(count), new Int32Array(count).fill(NOBODY)];
    const isShared = new Set(shared);
    this.isInner = new Uint8Array(count);
    labels.forEach((label, slot) => {
      if (label === 0 || ofSlots.owned === 0) return;
      pointNames[label - 1] = names[slot];
      owners[label - 1] = world.rankIn(names[slot]);
      if (firsts[numbering.of(names[slot])] === slot)
        this.isInner[label - 1] = Number(ofSlots.owns[slot] === 1 && !isShared.has(names[slot]));
    });
    this.ofPoints = new Layout(
      world,
      owners,
      (point) => pointNames[point],
      (name) => labels[firsts[numbering.of(name)]] - 1,
    );
    this.members = SparseRows.of(heap, count, slots, (visit) => {
      for (let slot = 0; slot < ofSlots.owned; slot++) if (labels[slot] > 0) visit(labels[slot] - 1, slot, 1);
    });
    this.count = count;
    writeRecord(heap, this.merging, Merging, { members: this.members.record });
  }

  /** For the level whose `layout` begins with the owned points. Absent if the vertices are not worth a level. */
  private toVertices(layout: Layout): Interpolator | undefined {
    const { ofPoints, work, count } = this;
    const { world, owns } = ofPoints;
    const { heap } = work;
    const vertices = this.vertices(this.elements.owned, (marks) => {
      world.meet();
      ofPoints.halo.addBack(marks, marks, 1);
      ofPoints.fillGhosts(marks);
    });
    const coarse = new Numbering(world, count);
    const columnOf = new Int32Array(vertices.count);
    const numberVertices = (isOwn: number): void =>
      heap.words(vertices.labels, count).forEach((label, point) => {
        if (label > 0 && owns[point] === isOwn) columnOf[label - 1] = coarse.of(ofPoints.nameOf(point));
      });
    numberVertices(1);
    const total = world.sum(coarse.count);
    if (total === 0 || total > MOST_KEPT * ofPoints.total) return undefined;
    numberVertices(0);
    return (deficits: Address) => {
      const all = work.allocate(8 * count, true);
      const from = new Int32Array(layout.count).fill(NOBODY);
      from.set(range(count).filter((point) => owns[point]));
      const interpolation = rewritten(
        vertices.interpolation(all),
        from,
        Math.max(1, coarse.count),
        undefined,
        columnOf,
      );
      for (let row = 0; row < layout.owned; row++)
        heap.f64[deficits / 8 + row] = heap.f64[all / 8 + from[row]];
      return { interpolation, coarse };
    };
  }
}
