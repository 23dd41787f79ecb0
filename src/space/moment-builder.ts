import type { Address } from '../runtime/kernels.js';
import { BlockIntegrals, type Integrand } from './block-integrals.js';
import type { ElementBases } from './element-bases.js';
import type { TensorRules } from './tensor-rules.js';

/** Collects ∫ v over rules, for the basis functions v of some elements. Use it within one scope. */
export class MomentBuilder {
  private readonly integrals: BlockIntegrals;
  private readonly blocks = new Map<number, { block: Address; entries: Address }>();

  constructor(
    private readonly bases: ElementBases,
    rules: TensorRules,
  ) {
    this.integrals = new BlockIntegrals(bases.store.heap, bases.space, rules);
  }

  add(element: number, integrand: Integrand): void {
    const { bases, integrals, blocks } = this;
    if (!blocks.has(element)) {
      const entries = integrals.arena.allocate(8 * bases.space.size);
      const test = bases.own.get(element) ?? bases.boxRecord(element, integrals.arena);
      blocks.set(element, { block: integrals.newBlock(test, bases.one, entries, bases.space.size), entries });
    }
    integrals.add(blocks.get(element)!.block, integrand);
  }

  /** Evaluates them. `moments` is a view, valid until the next allocation. */
  forEach(visit: (element: number, moments: Float64Array) => void): void {
    const { store, space } = this.bases;
    this.integrals.evaluate();
    this.blocks.forEach(({ entries }, element) => visit(element, store.heap.doubles(entries, space.size)));
  }
}
