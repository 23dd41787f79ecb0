import { assembleOperators, type DgOperators } from '../../forms/assembly.js';
import type { Domain } from '../../space/domain.js';
import type { Equation } from '../../forms/equation.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { multiply } from '../../blocks/spmm.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { agglomerate, isStretched } from '../../mesh/agglomeration.js';
import { OUTSIDE, sideOf } from '../../mesh/elements.js';
import type { MeshData } from '../../mesh/mesh.js';
import { buildLevels, COARSENINGS } from '../../multigrid/coarsening.js';
import type { StoredLevel } from '../../backends/backend.js';
import { stencilLevel } from '../../backends/stencil/levels.js';
import type { Scaling } from '../../krylov/system.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { components } from './components.js';
import { contrastScaling, hasContrast } from './contrast.js';
import { fluxLevel } from '../../multigrid/terms.js';
import type { Discretisation } from './discretisation.js';

import type { PoissonSettings } from './settings.js';
import { inFormAsked, transfers } from './transfers.js';

/** Any problem, assembled element by element. */
export class SparseDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: Scaling;
  private readonly lifts: StencilMatrix[];
  private unused?: DgOperators;

  constructor(
    readonly domain: Domain,
    private readonly mesh: MeshData,
    private readonly equation: Equation,
  ) {
    const operators = (this.unused = assembleOperators(domain, equation));
    const { gradient, weightedMass, fluxes } = operators;
    const { bases } = domain;
    this.fluxes = fluxes;
    const lifted = this.onDirichlet();
    this.unpinned = components(bases, lifted, () => true).unpinned;
    if (hasContrast(fluxes)) this.scaling = contrastScaling(domain, operators, lifted);
    for (const patch of domain.patches)
      if (fluxes.isInterface(patch)) lifted[fluxes.innerShare(patch) === 1 ? patch.outer : patch.inner] = 1;
    const inverse = bases.diagonal((builder, element) =>
      builder.add(element, element, bases.identity, lifted[element] / bases.volume(element)),
    );
    // As the transpose of M⁻¹ M_μ G, whose other rows are empty.
    this.lifts = domain.store.heap.scope(() => {
      const weight = multiply(inverse, weightedMass);
      return gradient.map((g) => toStencils(multiply(weight, g).transpose()));
    });
  }

  /** The finest operators, as temporaries of the caller's scope. */
  takeOperators(): DgOperators {
    const operators = this.unused ?? assembleOperators(this.domain, this.equation);
    this.unused = undefined;
    return this.domain.store.heap.scopes.adopt(operators);
  }

  levels(settings: PoissonSettings): StoredLevel[] {
    const { bases, space } = this.domain;
    const { tree } = this.mesh;
    // Only boxes can be assembled anew.
    const shortSidesFirst = isStretched(tree) && settings.coarsening !== 'geometric';
    const meshes = agglomerate(tree, space.cut, shortSidesFirst);
    const steps = transfers(
      bases,
      this.equation,
      meshes,
      settings,
      shortSidesFirst || space.cut !== undefined,
    );
    return bases.store.heap.scope(() => {
      const finest = fluxLevel(inFormAsked(this.takeOperators(), settings));
      return buildLevels(finest, steps, COARSENINGS[settings.coarsening]).map(stencilLevel);
    });
  }

  lift(axis: number): StencilMatrix {
    return this.lifts[axis];
  }

  /** Marks the elements that touch a Dirichlet boundary. */
  private onDirichlet(): Uint8Array {
    const { space, patches } = this.domain;
    const marks = new Uint8Array(space.elements.count);
    const mark = (element: number, side: number): void => {
      if (this.fluxes.kindOn(element, side) === 'dirichlet') marks[element] = 1;
    };
    space.elements.forEachBoundaryFace((axis, lower, upper) =>
      mark(Math.max(lower, upper), sideOf(axis, upper)),
    );
    for (const { inner, outer, side } of patches) if (outer === OUTSIDE) mark(inner, side);
    return marks;
  }
}
