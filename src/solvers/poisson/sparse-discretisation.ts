import { assembleOperators, type AssembledForms } from '../../forms/assembly.js';
import type { Domain } from '../../space/domain.js';
import type { Equation } from '../../forms/equation.js';
import type { Fluxes } from '../../forms/fluxes.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import type { MeshData } from '../../mesh/mesh.js';
import type { StoredLevel } from '../../backends/backend.js';
import { onDirichlet } from '../../forms/penalty.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { components } from './components.js';
import { contrastScaling, hasContrast, type ContrastScaling } from './contrast.js';
import type { Discretisation } from './discretisation.js';

import { liftsOf } from './lifts.js';
import type { PoissonSettings } from './settings.js';
import { inFormAsked, meshSteps } from './transfers.js';

/** Any problem, assembled element by element. */
export class SparseDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: ContrastScaling;
  private readonly lifts: StencilMatrix[];
  private unused?: AssembledForms;

  constructor(
    readonly domain: Domain,
    private readonly mesh: MeshData,
    private readonly equation: Equation,
  ) {
    const operators = (this.unused = assembleOperators(domain, equation));
    const fluxes = (this.fluxes = operators.fluxes);
    const pinned = onDirichlet(fluxes);
    this.unpinned = components(domain.bases, pinned).unpinned;
    if (hasContrast(fluxes)) this.scaling = contrastScaling(domain, fluxes, pinned, operators);
    this.lifts = liftsOf(domain, fluxes, operators);
  }

  /** The finest operators, as temporaries of the caller's scope. */
  takeOperators(): AssembledForms {
    const operators = this.unused ?? assembleOperators(this.domain, this.equation);
    this.unused = undefined;
    return this.domain.store.heap.scopes.adopt(operators);
  }

  levels(settings: PoissonSettings): StoredLevel[] {
    const { bases } = this.domain;
    const steps = meshSteps(bases, this.mesh, this.equation, settings);
    return bases.store.heap.scope(() => steps.levels(inFormAsked(this.takeOperators(), settings)));
  }

  lift(axis: number): StencilMatrix {
    return this.lifts[axis];
  }
}
