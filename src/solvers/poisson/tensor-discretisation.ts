import { assembleOperators, type DgOperators } from '../../dg/assembly.js';
import type { Equation } from '../../dg/equation.js';
import { Fluxes } from '../../dg/fluxes.js';
import { Space } from '../../dg/space.js';
import { invertBlockDiagonal } from '../../linalg/block-inverse.js';
import type { BlockMatrix } from '../../linalg/block-matrix.js';
import type { BlockStore } from '../../linalg/block-store.js';
import { kroneckerStencils } from '../../linalg/kronecker-stencils.js';
import { multiply, tripleProduct } from '../../linalg/spmm.js';
import type { StencilMatrix } from '../../linalg/stencil-matrix.js';
import { agglomerate } from '../../mesh/agglomeration.js';
import { gridSteps } from '../../mesh/grid-coarsening.js';
import { axisGrid, Box } from '../../mesh/grid.js';
import type { MeshData } from '../../mesh/mesh.js';
import { Tree } from '../../mesh/tree.js';
import { COARSENINGS } from '../../multigrid/coarsening.js';
import { tensorLevels, type LevelMatrices } from '../../multigrid/levels.js';
import { ComponentConstant } from '../../multigrid/null-space.js';
import { CheckedField } from '../../validation/field.js';
import type { Discretisation } from './discretisation.js';
import type { PoissonSettings } from './options.js';
import { transfers } from './transfers.js';

/** Whether the matrix is a Kronecker sum of 1D matrices. */
export function isSeparable({ tree }: MeshData, { coefficient, reaction, conditions }: Equation): boolean {
  const fields = [...coefficient, ...reaction, ...conditions.flatMap((condition) => condition?.alpha ?? [])];
  return !tree.refinement && fields.every(({ constant }) => constant !== undefined);
}

/** A separable problem, as one 1D problem per axis: nothing is assembled per cell. */
export class TensorDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly nullSpace: ComponentConstant[] = [];
  private readonly lines: { tree: Tree; space: Space; equation: Equation; operators: DgOperators }[];

  constructor(
    readonly store: BlockStore,
    readonly space: Space,
    equation: Equation,
  ) {
    this.fluxes = new Fluxes(equation, Float64Array.of(equation.coefficient[0].constant!));
    this.lines = space.axes.map((axis) => {
      const tree = new Tree(axisGrid(space.grid, axis));
      const line = new Space(tree, space.basis);
      const conditions = equation.conditions.slice(2 * axis, 2 * axis + 2);
      // σM belongs to the sum once.
      const reaction = axis === 0 ? equation.reaction : [new CheckedField('', 0, 1)];
      const along = { ...equation, conditions, reaction };
      return { tree, space: line, equation: along, operators: assembleOperators(store, line, along) };
    });
    if (this.lines.every(({ operators }) => !operators.held.includes(1))) {
      const mass = space.elements.box(0, new Box()).measure(space.grid);
      this.nullSpace.push(
        new ComponentConstant(store.heap, [
          { begin: 0, end: space.elements.count, pattern: space.constant, mass },
        ]),
      );
    }
  }

  /** 1D blocks are never dense, so the operators survive their release and serve again. */
  levels(settings: PoissonSettings): Iterable<LevelMatrices> {
    const steps = gridSteps(this.space.grid);
    const perAxis = this.lines.map(({ tree, space, equation }, axis) =>
      transfers(
        this.store,
        space,
        equation,
        agglomerate(
          tree,
          steps.map((step) => [step[axis]]),
        ),
        settings,
      ),
    );
    return tensorLevels(
      this.lines.map(({ operators }) => operators),
      perAxis,
      COARSENINGS[settings.coarsening],
    );
  }

  lift(axis: number): StencilMatrix {
    return this.alongAxis(axis, ({ gradient, weightedMass, mass }) =>
      tripleProduct(gradient[0].transpose(), weightedMass, invertBlockDiagonal(mass)),
    );
  }

  /** A 1D matrix, with the identity on the other axes. */
  alongAxis(axis: number, matrix: (operators: DgOperators, line: Space) => BlockMatrix): StencilMatrix {
    const factors = this.lines.map(({ operators, space }, k) =>
      k === axis ? matrix(operators, space) : multiply(invertBlockDiagonal(operators.mass), operators.mass),
    );
    return kroneckerStencils([factors]);
  }
}
