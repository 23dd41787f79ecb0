// G and T of a large cut mesh take more memory than A does. A and the next level are sums over the elements, so they are
// built from a few elements at a time, and G is made again where a right-hand side needs it.
import type { StoredLevel } from '../../backends/backend.js';
import { stencilLevel } from '../../backends/stencil/levels.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply, plus, sumOfProducts } from '../../blocks/spmm.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { assembleWith, fluxesWithMass } from '../../forms/assembly.js';
import type { Equation } from '../../forms/equation.js';
import { forEachFace } from '../../forms/faces.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { weightedMass } from '../../forms/weighted-mass.js';
import { onDirichlet } from '../../forms/penalty.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { MeshData } from '../../mesh/mesh.js';
import {
  coarsenedForms,
  fluxLevel,
  type FluxMatrices,
  type Masses,
  type Transfer,
} from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';
import { components } from './components.js';
import { hasContrast, scalingWith, type ContrastScaling } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { Inclusions } from './inclusions.js';
import { liftOn } from './lifts.js';
import type { PoissonSettings } from './settings.js';
import { meshSteps } from './transfers.js';

/** The memory of one is then about that which the cycle's single-precision copy of A will take. */
const BATCHES = 4;

export class BatchedDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: ContrastScaling;
  readonly liftBatches = 2 * BATCHES;
  private readonly masses: Masses;
  private readonly inclusions?: Inclusions;
  /** On several ranks, the elements whose rows of G are needed. */
  private readonly needed?: Uint8Array;

  constructor(
    readonly domain: Domain,
    private readonly mesh: MeshData,
    equation: Equation,
  ) {
    const { fluxes, coefficient } = fluxesWithMass(domain, equation);
    [this.fluxes, this.masses] = [fluxes, coefficient];
    this.needed = domain.space.share?.nearOwned(domain.space);
    const pinned = onDirichlet(fluxes);
    this.unpinned = components(domain.bases, pinned).unpinned;
    if (!hasContrast(fluxes)) return;
    this.inclusions = new Inclusions(domain, fluxes, pinned);
    this.scaling = scalingWith(domain, fluxes, this.inclusions);
  }

  levels(settings: PoissonSettings): StoredLevel[] {
    const { domain, fluxes } = this;
    const { heap } = domain.store;
    const steps = meshSteps(domain.bases, this.mesh, fluxes.equation, settings);
    return heap.scope(() => {
      const transfer = steps.first();
      const { matrix, coarse } = heap.scope(() => this.summed(transfer));

      return [
        stencilLevel({ level: {}, matrix: domain.space.share?.ownedRows(matrix) ?? matrix, transfer }),
        ...steps.levels(coarse),
      ];
    });
  }

  lift(axis: number, elements: readonly number[]): StencilMatrix {
    const { domain, fluxes } = this;
    const rows = new Uint8Array(domain.space.elements.count);
    for (const element of elements) rows[element] = this.needed?.[element] ?? 1;
    return liftOn(domain, fluxes, axis, this.masses, rows);
  }

  /** A, and the forms of the next level. A row of A is written once, by the last batch that adds to it. */
  private summed(transfer: Transfer): { matrix: BlockMatrix; coarse: FluxMatrices } {
    const { domain, fluxes } = this;
    const { bases, store } = domain;
    const { own, last } = batchesOf(domain);
    const parts: { done: BlockMatrix; open: BlockMatrix; coarse: FluxMatrices; share?: BlockMatrix }[] = [];
    const sumUp = (batch: number): (typeof parts)[number] => {
      const rows = own.map((number, element) => (number === batch ? (this.needed?.[element] ?? 1) : 0));
      const reaction = (): BlockMatrix =>
        multiply(
          bases.multiples((element) => rows[element]),
          weightedMass(domain, fluxes.equation.reaction).matrix,
        );
      const forms = assembleWith(domain, fluxes, this.masses, reaction, { rows });
      const products = fluxLevel(forms).terms.flatMap((term) => term.products());
      if (batch > 0) products.push({ left: store.heap.scopes.adopt(parts[batch - 1].open) });
      const [done, open] = [true, false].map((isDone) => {
        const mask = bases.multiples((element) => Number((last[element] === batch) === isDone));
        const masked = products.map((product) => ({ ...product, left: multiply(mask, product.left) }));
        return sumOfProducts(masked, { symmetric: true, copy: true });
      });
      const share = this.inclusions?.share(forms, rows);
      return { done, open, coarse: coarsenedForms(forms, transfer), share };
    };
    for (let batch = 0; batch < BATCHES; batch++) parts.push(store.heap.scope(() => sumUp(batch)));
    this.inclusions?.complete(parts.map(({ share }) => share));
    return {
      matrix: plus(
        parts.map(({ done }) => done),
        { symmetric: true },
      ),
      coarse: summedForms(parts.map(({ coarse }) => coarse)),
    };
  }
}

/** Per element: its batch, a range with as many cut elements as any other; and the last among its own and its neighbours'. */
function batchesOf({ bases, space }: Domain): { own: Uint8Array; last: Uint8Array } {
  const cut = Int32Array.from(bases.own.keys()).sort();
  const own = new Uint8Array(space.elements.count);
  for (let batch = 1; batch < BATCHES; batch++)
    own.fill(batch, cut[Math.floor((batch * cut.length) / BATCHES)]);
  const last = own.slice();
  forEachFace(space, { tags: ['interior', 'interface'] }, ({ inner, outer }) => {
    last[inner] = Math.max(last[inner], own[outer]);
    last[outer] = Math.max(last[outer], own[inner]);
  });
  return { own, last };
}

/** Every part has the whole of M and M_μ. */
function summedForms(parts: readonly FluxMatrices[]): FluxMatrices {
  const total = (key: 'penalty' | 'interfacePenalty' | 'remainder'): BlockMatrix =>
    plus(
      parts.map((part) => part[key]),
      { symmetric: true },
    );
  return {
    ...parts[0],
    gradient: parts[0].gradient.map((_, axis) => plus(parts.map(({ gradient }) => gradient[axis]))),
    penalty: total('penalty'),
    interfacePenalty: parts[0].interfacePenalty && total('interfacePenalty'),
    remainder: total('remainder'),
  };
}
