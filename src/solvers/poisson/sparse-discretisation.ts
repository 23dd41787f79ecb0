import { assembleOperators, type DgOperators } from '../../dg/assembly.js';
import type { Equation } from '../../dg/equation.js';
import type { Fluxes } from '../../dg/fluxes.js';
import type { Space } from '../../dg/space.js';
import { invertBlockDiagonal } from '../../linalg/block-inverse.js';
import { consuming, MatrixBuilder, type BlockMatrix } from '../../linalg/block-matrix.js';
import type { BlockStore } from '../../linalg/block-store.js';
import { tripleProduct } from '../../linalg/spmm.js';
import { toStencils, type StencilMatrix } from '../../linalg/stencil-matrix.js';
import { agglomerate } from '../../mesh/agglomeration.js';
import { sideOf } from '../../mesh/elements.js';
import { gridSteps } from '../../mesh/grid-coarsening.js';
import type { MeshData } from '../../mesh/mesh.js';
import { COARSENINGS } from '../../multigrid/coarsening.js';
import { sparseLevels, type LevelMatrices } from '../../multigrid/levels.js';
import type { ComponentConstant } from '../../multigrid/null-space.js';
import type { Discretisation } from './discretisation.js';
import { floatingComponents } from './floating.js';
import type { PoissonSettings } from './options.js';
import { densified, transfers } from './transfers.js';

function densifiedOperators({
  mass,
  weightedMass,
  gradient,
  penalty,
  remainder,
  ...rest
}: DgOperators): DgOperators {
  const [m, w, t, r, ...g] = [mass, weightedMass, penalty, remainder, ...gradient].map(densified);
  return { mass: m, weightedMass: w, gradient: g, penalty: t, remainder: r, ...rest };
}

/** Any problem, assembled element by element. */
export class SparseDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly nullSpace: ComponentConstant[];
  private readonly lifts: StencilMatrix[];
  private unused?: DgOperators;

  constructor(
    readonly store: BlockStore,
    readonly space: Space,
    private readonly mesh: MeshData,
    private readonly equation: Equation,
  ) {
    const { gradient, weightedMass, mass, fluxes, held } = (this.unused = assembleOperators(
      store,
      space,
      equation,
    ));
    this.fluxes = fluxes;
    this.nullSpace = floatingComponents(store.heap, space, held);
    this.lifts = consuming([this.inverseWhereLifted(mass)], (inverse) =>
      gradient.map((g) =>
        consuming([g.transpose()], (left) =>
          consuming([tripleProduct(left, weightedMass, inverse)], toStencils),
        ),
      ),
    );
  }

  /** The finest operators, for the caller to release. */
  takeOperators(): DgOperators {
    const operators = this.unused ?? assembleOperators(this.store, this.space, this.equation);
    this.unused = undefined;
    return operators;
  }

  levels(settings: PoissonSettings): Iterable<LevelMatrices> {
    const { store, space, equation } = this;
    const operators = this.takeOperators();
    const steps = transfers(
      store,
      space,
      equation,
      agglomerate(this.mesh.tree, gridSteps(space.grid)),
      settings,
    );
    return sparseLevels(
      settings.dense ? densifiedOperators(operators) : operators,
      steps,
      COARSENINGS[settings.coarsening],
    );
  }

  lift(axis: number): StencilMatrix {
    return this.lifts[axis];
  }

  /** M⁻¹ on the elements that touch a Dirichlet boundary. */
  private inverseWhereLifted(mass: BlockMatrix): BlockMatrix {
    const lifted = new Uint8Array(this.space.elements.count);
    this.space.elements.forEachBoundaryFace((axis, lower, upper) => {
      if (this.equation.conditions[sideOf(axis, upper)]?.kind === 'dirichlet')
        lifted[Math.max(lower, upper)] = 1;
    });
    const selected = new MatrixBuilder(this.store, mass.shape);
    mass.forEachTerm((row, column, block, scale) => selected.add(row, column, block, lifted[row] * scale));
    return consuming([selected.build()], invertBlockDiagonal);
  }
}
