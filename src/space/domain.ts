import type { BlockStore } from '../blocks/block-store.js';
import type { Patch } from '../mesh/cut/rules.js';
import { ElementBases } from './element-bases.js';
import { FormBuilder } from './form-builder.js';
import { PointIntegrals } from './point-integrals.js';
import type { Space } from './space.js';

/** A space on a heap, with all that assembly needs for its cut elements. */
export class Domain {
  readonly bases: ElementBases;
  readonly patches: readonly Patch[];
  private pointIntegrals?: PointIntegrals;

  constructor(
    readonly store: BlockStore,
    readonly space: Space,
  ) {
    this.patches = space.rules?.patches ?? [];
    const gram = new FormBuilder(store, space.shape);
    space.rules?.volumes.forEach((points, element) => {
      const moments = this.integrals.moments(points, points.weights(), 2);
      this.integrals.addBlock(moments, { element }, { element }, 1, gram.denseAt(element, element));
    });
    this.bases = space.rules
      ? store.heap.scope(() => new ElementBases(store, space, gram.build()))
      : new ElementBases(store, space);
  }

  get integrals(): PointIntegrals {
    return (this.pointIntegrals ??= new PointIntegrals(this.store.heap, this.space));
  }
}
