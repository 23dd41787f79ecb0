import { assembleOperators, type AssembledForms } from '../../forms/assembly.js';
import { Domain } from '../../space/domain.js';
import type { Equation } from '../../forms/equation.js';
import { Fluxes } from '../../forms/fluxes.js';
import { fieldsOf } from '../../forms/coefficient.js';
import { materialOf } from '../../forms/material.js';
import { Space } from '../../space/space.js';

import type { BlockMatrix } from '../../blocks/block-matrix.js';

import { kroneckerStencils } from '../../blocks/kronecker-stencils.js';
import { multiply, tripleProduct } from '../../blocks/spmm.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { agglomerateLine } from '../../mesh/agglomeration.js';
import { gridSteps } from '../../mesh/grid-coarsening.js';
import { axisGrid, type Grid } from '../../mesh/grid.js';
import type { MeshData } from '../../mesh/mesh.js';
import { Tree } from '../../mesh/tree.js';
import { buildLevels, COARSENINGS } from '../../multigrid/coarsening.js';
import { fluxLevel, systemMatrix } from '../../multigrid/terms.js';
import type { StoredLevel } from '../../backends/backend.js';
import { tensorLevel } from '../../backends/stencil/levels.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { CheckedField } from '../../validation/field.js';
import type { Discretisation } from './discretisation.js';
import type { PoissonSettings } from './settings.js';
import { transfers } from './transfers.js';
import { wholeMesh } from './components.js';

/** Whether the matrix is a Kronecker sum of 1D matrices. */
export function isSeparable(
  { tree, cut }: MeshData,
  { coefficient, tensor, reaction, conditions }: Equation,
): boolean {
  if (tensor?.some(({ row, column }) => row !== column)) return false;
  const fields = [...coefficient, ...reaction, ...conditions.flatMap((condition) => condition?.alpha ?? [])];
  return !cut && !tree.refinement && fields.every(({ constant }) => constant !== undefined);
}

/** The 1D problem along an axis. */
interface Line {
  readonly key: string;
  readonly axis: number;
  readonly tree: Tree;
  readonly domain: Domain;
  readonly equation: Equation;
  readonly operators: AssembledForms;
}

/** All that sets one axis's matrices apart from another's. */
function keyOf({ cells, spacing, periodic }: Grid, { coefficient, conditions, reaction }: Equation): string {
  const sides = conditions.map((condition) => `${condition?.kind} ${condition?.alpha?.[0].constant}`);
  return `${cells[0]} ${spacing[0]} ${periodic[0]} ${coefficient[0].constant} ${reaction[0].constant} ${sides.join()}`;
}

/** The first cell touches the lower sides, and the last the upper ones. */
function onDirichletSide(fluxes: Fluxes): boolean {
  const { equation, space } = fluxes;
  return equation.conditions
    .slice(0, 2 * space.axes.length)
    .some(
      (condition, side) =>
        condition && fluxes.kindOn((side % 2) * (space.elements.count - 1), side) === 'dirichlet',
    );
}

/** A separable problem, as one 1D problem per axis: nothing is assembled per cell. */
export class TensorDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  /** Axes that are alike share one. */
  private readonly lines: Line[] = [];
  private readonly lineOf: number[];

  constructor(
    readonly domain: Domain,
    equation: Equation,
    fluxes?: Fluxes,
  ) {
    const { store, space } = domain;
    const entries = fieldsOf(equation).map(([{ constant }]) => Float64Array.of(constant!));
    this.fluxes = fluxes ?? new Fluxes(space, equation, materialOf(equation, entries, true));
    this.lineOf = space.axes.map((axis) => {
      const conditions = equation.conditions.slice(2 * axis, 2 * axis + 2);
      const tree = new Tree(axisGrid(space.grid, axis));
      // σM belongs to the sum once.
      const reaction = axis === 0 ? equation.reaction : [new CheckedField('', 0, tree.grid)];
      const coefficient = equation.tensor?.[axis].fields ?? equation.coefficient;
      const along = { ...equation, coefficient, tensor: undefined, metric: tree.grid, conditions, reaction };
      const key = keyOf(tree.grid, along);
      const known = this.lines.findIndex((line) => line.key === key);
      if (known >= 0) return known;
      const line = new Domain(store, new Space(tree, space.basis));
      return (
        this.lines.push({
          key,
          axis,
          tree,
          domain: line,
          equation: along,
          operators: assembleOperators(line, along),
        }) - 1
      );
    });
  }

  get unpinned(): ComponentConstant[] {
    const { bases, space } = this.domain;
    return space.ranks.any(onDirichletSide(this.fluxes)) ? [] : [wholeMesh(bases, bases.volume(0))];
  }

  /** Coarsening commutes with ⊗, so Algorithm 1 runs on each 1D problem alone. */
  levels(settings: PoissonSettings): StoredLevel[] {
    const steps = gridSteps(this.fluxes.equation.metric);
    const built = this.lines.map(({ axis, tree, domain, equation, operators }) => {
      const meshes = agglomerateLine(
        tree,
        steps.map((step) => step[axis]),
      );
      return buildLevels(
        fluxLevel(operators),
        transfers(domain.bases, equation, meshes, settings),
        COARSENINGS[settings.coarsening],
        systemMatrix,
      );
    });
    const levels = built[0].map((_, depth) => this.lineOf.map((line) => built[line][depth]));
    return (
      this.domain.space.share?.tensorLevels(levels, this.fluxes.equation, settings) ?? levels.map(tensorLevel)
    );
  }

  lift(axis: number): StencilMatrix {
    return this.alongAxis(axis, ({ gradient, weightedMass }, { bases }) =>
      tripleProduct(gradient[0].transpose(), weightedMass, bases.inverseMass()),
    );
  }

  /** A 1D matrix, with the identity on the other axes. */
  alongAxis(axis: number, matrix: (operators: AssembledForms, line: Domain) => BlockMatrix): StencilMatrix {
    const factors = this.lineOf.map((line, k) => {
      const { operators, domain } = this.lines[line];
      const factor =
        k === axis ? matrix(operators, domain) : multiply(domain.bases.inverseMass(), operators.mass);
      return this.domain.space.share?.onWindow(factor, k) ?? factor;
    });
    return kroneckerStencils([factors]);
  }
}
