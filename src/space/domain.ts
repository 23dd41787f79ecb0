import type { BlockStore } from '../blocks/block-store.js';
import type { Facet } from '../mesh/cut/rules.js';
import { ElementBasis } from '../runtime/layouts.generated.js';
import { BlockIntegrals } from './block-integrals.js';
import { ElementBases } from './element-bases.js';
import type { Space } from './space.js';

/** A space on a heap, with all that assembly needs for its cut elements. */
export class Domain {
  readonly bases: ElementBases;
  readonly facets: readonly Facet[];

  constructor(
    readonly store: BlockStore,
    readonly space: Space,
  ) {
    const { rules } = space;
    this.facets = rules?.facets ?? [];
    this.bases = new ElementBases(store, space, [...(rules?.volumes.keys() ?? [])]);
    if (!rules) return;
    store.heap.scope(() => {
      const gram = new BlockIntegrals(store.heap, space);
      this.bases.own.forEach((record, element) => {
        const block = gram.newBlock(record, record, record + ElementBasis.BYTES, space.cutModes.length);
        gram.add(block, { rule: gram.rules.fromPoints(rules.volumes.get(element)!, 2), scale: 1 });
      });
      gram.orthonormalise();
    });
  }
}
