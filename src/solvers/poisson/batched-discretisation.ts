// G and T of a large cut mesh take more memory than A does. A and the next level are sums over the elements, so they are
// built from a few elements at a time, and G is made again where a right-hand side needs it.
import type { StoredLevel } from '../../backends/backend.js';
import { stencilLevel } from '../../backends/stencil/levels.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { plus } from '../../blocks/spmm.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { assembleWith, fluxesWithMass } from '../../forms/assembly.js';
import type { Equation } from '../../forms/equation.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { weightedMass } from '../../forms/weighted-mass.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { Scaling } from '../../krylov/system.js';
import type { MeshData } from '../../mesh/mesh.js';
import { buildLevels, fluxCoarsening } from '../../multigrid/coarsening.js';
import { coarsenedForms, fluxLevel, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';
import type { Space } from '../../space/space.js';
import { components } from './components.js';
import { contrastScaling, hasContrast } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { liftedElements, liftsOf, onDirichlet } from './lifts.js';
import { denseEntries } from './memory.js';
import type { PoissonSettings } from './settings.js';
import { meshTransfers } from './transfers.js';

/** A matrix with more dense entries than this is built in batches of about an eighth as many. */
const MOST_ENTRIES = 2 ** 25;

/** 1 if the forms can be held whole. */
export function batchCount(
  space: Space,
  { scheme }: Equation,
  { degrees, stretchedSteps, coarsening, dense }: PoissonSettings,
): number {
  const { diagonal, above } = denseEntries(space);
  const suits =
    scheme !== 'sip' && coarsening === 'flux' && !dense && degrees.length > 0 && stretchedSteps === 0;
  return suits && diagonal + above > MOST_ENTRIES
    ? Math.min(16, Math.ceil((4 * (diagonal + above)) / MOST_ENTRIES))
    : 1;
}

export class BatchedDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: Scaling;
  private readonly weightedMass: BlockMatrix;

  constructor(
    readonly domain: Domain,
    private readonly mesh: MeshData,
    equation: Equation,
    private readonly count: number,
  ) {
    const { fluxes, coefficient } = fluxesWithMass(domain, equation);
    [this.fluxes, this.weightedMass] = [fluxes, coefficient];
    const pinned = onDirichlet(domain, fluxes);
    this.unpinned = components(domain.bases, pinned, () => true).unpinned;
    if (hasContrast(fluxes))
      this.scaling = contrastScaling(domain, fluxes, pinned, coefficient, (axis) => this.liftedRows(axis));
  }

  levels(settings: PoissonSettings): StoredLevel[] {
    const { domain, fluxes } = this;
    const { heap } = domain.store;
    const steps = meshTransfers(domain.bases, this.mesh, fluxes.equation, settings);
    return heap.scope(() => {
      const transfer = steps.next().value!;
      const { matrix, coarse } = heap.scope(() => {
        const parts = this.batches().map((rows, batch) =>
          heap.scope(() => {
            const reaction = (): BlockMatrix | undefined =>
              batch === 0 ? weightedMass(domain, fluxes.equation.reaction).matrix : undefined;
            const forms = assembleWith(domain, fluxes, this.weightedMass, reaction, { rows });
            return { matrix: systemMatrix(fluxLevel(forms)), coarse: coarsenedForms(forms, transfer) };
          }),
        );
        return {
          matrix: plus(
            parts.map((part) => part.matrix),
            { symmetric: true },
          ),
          coarse: summedForms(parts.map((part) => part.coarse)),
        };
      });
      const below = buildLevels(fluxLevel(coarse), steps, fluxCoarsening, systemMatrix);
      return [{ level: {}, matrix, transfer }, ...below].map(stencilLevel);
    });
  }

  lift(axis: number): StencilMatrix {
    const { domain, fluxes } = this;
    return domain.store.heap.scope(
      () => liftsOf(domain, fluxes, [this.liftedRows(axis)], this.weightedMass)[0],
    );
  }

  private liftedRows(axis: number): BlockMatrix {
    const { domain, fluxes } = this;
    return assembleGradient(domain, fluxes, axis, 'whole', { rows: liftedElements(domain, fluxes) });
  }

  /** Marks for ranges of elements with equally many cut ones. */
  private batches(): Uint8Array[] {
    const { bases, space } = this.domain;
    const own = Int32Array.from(bases.own.keys()).sort();
    const startOf = (batch: number): number =>
      batch && (own[Math.floor((batch * own.length) / this.count)] ?? space.elements.count);
    return Array.from({ length: this.count }, (_, batch) =>
      new Uint8Array(space.elements.count).fill(1, startOf(batch), startOf(batch + 1)),
    );
  }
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
