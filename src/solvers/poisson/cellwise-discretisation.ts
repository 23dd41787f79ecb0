import type { StoredLevel } from '../../backends/backend.js';
import { cellwiseMatrix } from '../../backends/cellwise/matrix.js';
import { elementwiseTransfer } from '../../backends/stencil/elementwise.js';
import { Basis } from '../../basis/basis.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { smallMatrix } from '../../dense/small-matrix.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { onDirichlet } from '../../forms/penalty.js';
import { lineBasis } from '../../forms/regular-cells.js';
import { uniformCells, type CellMaterials } from '../../forms/uniform-cells.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { Domain } from '../../space/domain.js';
import { components } from './components.js';
import { hasContrast, scalingWith, type ContrastScaling } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { liftOn } from './lifts.js';
import type { PoissonSettings } from './settings.js';

/** Equal cells with one material each, as in an image, in Legendre's basis. Nothing is assembled. */
export class CellwiseDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly reactions?: Float64Array;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: ContrastScaling;
  readonly isFactored = true;
  private readonly lifts: StencilMatrix[] = [];

  constructor(
    readonly domain: Domain,
    materials: CellMaterials,
  ) {
    ({ fluxes: this.fluxes, reactions: this.reactions } = materials);
    this.unpinned = components(domain.bases, onDirichlet(this.fluxes)).unpinned;
    // Its product gives exactly 0 for a constant, so no island needs deflating.
    if (hasContrast(this.fluxes)) this.scaling = scalingWith(domain, this.fluxes);
  }

  /** On boxes of constant μ, coarsening to a lower degree gives the G of that degree. τ keeps its ratio to (p + 1)². */
  levels({ degrees }: PoissonSettings): StoredLevel[] {
    const { store, space } = this.domain;
    const cells = uniformCells(this);
    const orders = [space.basis.order, ...degrees.map((degree) => degree + 1)];
    return orders.map((order, depth) => {
      const level = {
        cells,
        basis: lineBasis(Basis.legendre(order)),
        penaltyScale: (order / orders[0]) ** 2,
      };
      const injection = smallMatrix(order, orders[depth + 1] ?? 0, (i, j) => Number(i === j));
      return {
        matrix: cellwiseMatrix(store, level),
        transfer:
          depth < degrees.length
            ? elementwiseTransfer(store, space.perAxis(injection), space.elements.count)
            : undefined,
      };
    });
  }

  lift(axis: number): StencilMatrix {
    const { domain, fluxes } = this;
    const { bases, store } = domain;
    return (this.lifts[axis] ??= store.heap.scopes.keep(
      store.heap.scope(() => {
        const weightedMass = bases.multiples((cell) => fluxes.across(cell, axis) * bases.volume(cell));
        return liftOn(domain, fluxes, axis, { weightedMass });
      }),
    ));
  }
}
