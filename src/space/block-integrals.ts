// Lists the integrals that make up the blocks of cut elements, for assembly/cut/integrals.ts to evaluate together.
import { DenseArena } from '../runtime/dense-arena.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { Integral, INTEGRAL_AREAS, IntegralBlock, IntegralJob } from '../runtime/layouts.generated.js';
import { writeRecord } from '../runtime/records.js';
import type { Space } from './space.js';
import { TensorRules } from './tensor-rules.js';

/** The fields of an Integral record. Those left out are 0, and no axis is differentiated. */
export interface Integrand {
  rule: Address;
  scale: number;
  shiftAxis?: number;
  testShift?: number;
  trialShift?: number;
  derivative?: number;
  isProjection?: boolean;
}

/** Its records last until the present scope ends. No element may have more polynomials than those of `space`. */
export class BlockIntegrals {
  readonly arena: DenseArena;
  private readonly blocks: Address[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly space: Space,
    readonly rules = new TensorRules(heap, space),
  ) {
    this.arena = heap.scopes.adopt(new DenseArena(heap));
  }

  /** A block between two ElementBasis records, whose `entries` are zeros in columns of this `height`. */
  newBlock(test: Address, trial: Address, entries: Address, height: number): Address {
    const block = this.arena.allocate(IntegralBlock.BYTES);
    const { i32 } = this.heap;
    i32[(block + IntegralBlock.test) >>> 2] = test;
    i32[(block + IntegralBlock.trial) >>> 2] = trial;
    i32[(block + IntegralBlock.entries) >>> 2] = entries;
    i32[(block + IntegralBlock.height) >>> 2] = height;
    this.blocks.push(block);
    return block;
  }

  add(block: Address, integrand: Integrand): void {
    const record = this.arena.allocate(Integral.BYTES);
    const { i32, f64 } = this.heap;
    f64[(record + Integral.scale) >>> 3] = integrand.scale;
    f64[(record + Integral.testShift) >>> 3] = integrand.testShift ?? 0;
    f64[(record + Integral.trialShift) >>> 3] = integrand.trialShift ?? 0;
    i32[(record + Integral.shiftAxis) >>> 2] = integrand.shiftAxis ?? 0;
    i32[(record + Integral.derivative) >>> 2] = integrand.derivative ?? -1;
    i32[(record + Integral.isProjection) >>> 2] = integrand.isProjection ? 1 : 0;
    i32[(record + Integral.rule) >>> 2] = integrand.rule;
    i32[(record + Integral.next) >>> 2] = i32[(block + IntegralBlock.integrals) >>> 2];
    i32[(block + IntegralBlock.integrals) >>> 2] = record;
  }

  evaluate(): void {
    this.run('integrateBlocks', this.blocks);
  }

  /** Evaluates blocks whose trial elements have no bases yet, and finds those. */
  orthonormalise(): void {
    const { i32 } = this.heap;
    const firstOf = new Map<number, Address>();
    for (const block of this.blocks) {
      const trial = i32[(block + IntegralBlock.trial) >>> 2];
      i32[(block + IntegralBlock.sibling) >>> 2] = firstOf.get(trial) ?? 0;
      firstOf.set(trial, block);
    }
    this.run('orthonormalise', [...firstOf.values()]);
  }

  private run(kernel: 'integrateBlocks' | 'orthonormalise', blocks: readonly Address[]): void {
    if (blocks.length === 0) return;
    const { heap, arena } = this;
    const { size, basis, axes } = this.space;
    const points = 2 * basis.order - 1;
    const doubles = Math.max(size ** 2, points * (size / basis.order) ** 2, (points * basis.order) ** 2);
    const areaBytes = 16 * Math.ceil(doubles / 2) + 32;
    const fields = {
      blocks: arena.store(Int32Array.from(blocks)),
      dimension: axes.length,
      nodes: this.rules.nodes,
      work: arena.allocateApart(INTEGRAL_AREAS * areaBytes * heap.scratch.length),
      areaBytes,
    };
    const job = writeRecord(heap, arena.allocate(IntegralJob.BYTES), IntegralJob, fields);
    heap.run(kernel, heap.split(blocks.length, heap.tasksFor((this.blocks.length * size ** 3) / 8)), [job]);
  }
}
