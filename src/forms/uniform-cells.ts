// Whether a problem has one material in each cell of a grid, and then the numbers that its matrix is made of.
import type { UniformCells } from '../backends/cellwise/cells.js';
import type { Space } from '../space/space.js';
import { fieldsOf } from './coefficient.js';
import type { Equation } from './equation.js';
import { forEachFace } from './faces.js';
import { Fluxes } from './fluxes.js';
import { elementMeans, materialOf } from './material.js';
import { boundaryWeight } from './penalty.js';

export interface CellMaterials {
  readonly fluxes: Fluxes;
  /** σ per cell, unless it is 0. */
  readonly reactions?: Float64Array;
}

/** For one-sided LDG on equal, whole cells: the materials, if μ is diagonal, and μ and σ are constant in each cell and α on each side. */
export function cellMaterials(space: Space, equation: Equation): CellMaterials | undefined {
  const { scheme, tensor, reaction, conditions } = equation;
  const alphas = conditions.flatMap((condition) => condition?.alpha ?? []);
  if (scheme !== 'ldg' || !space.hasEqualCells || alphas.some(({ constant }) => constant === undefined))
    return undefined;
  if (tensor?.some(({ row, column }) => row !== column)) return undefined;
  const reacts = reaction.some(({ constant }) => constant !== 0);
  const values: Float64Array[] = [];
  for (const fields of [...fieldsOf(equation), ...(reacts ? [reaction] : [])]) {
    const means = elementMeans(space, fields, true);
    if (space.ranks.any(!means)) return undefined;
    values.push(means!);
  }
  return {
    reactions: reacts ? values.pop() : undefined,
    fluxes: new Fluxes(space, equation, materialOf(equation, values, true)),
  };
}

/** The same G and T as `assembleOperators` gives. */
export function uniformCells({ fluxes, reactions }: CellMaterials): UniformCells {
  const { space } = fluxes;
  const { dimension, spacing } = space.grid;
  const volume = spacing[0] * spacing[1] * spacing[2];
  const stiffness = new Float64Array(dimension * space.elements.count);
  for (let cell = 0, line = 0; line < stiffness.length; cell++)
    for (let axis = 0; axis < dimension; axis++)
      stiffness[line++] = (fluxes.across(cell, axis) * volume) / (spacing[axis] * spacing[axis]);
  const neighbours = new Int32Array(2 * stiffness.length).fill(-1);
  const [lifts, penalties] = [new Uint8Array(neighbours.length), new Float64Array(neighbours.length)];
  forEachFace(space, { skipsWalls: fluxes.skipsWalls }, (face) => {
    const { inner, outer, axis } = face;
    const own = 2 * (dimension * inner + axis) + (face.sign > 0 ? 1 : 0);
    const area = volume / spacing[axis];
    if (face.tag === 'boundary') {
      lifts[own] = Number(fluxes.kindOn(inner, face.side) === 'dirichlet');
      penalties[own] = area * (boundaryWeight(fluxes, face) as number);
      return;
    }
    const other = 2 * (dimension * outer + axis);
    neighbours[own] = outer;
    neighbours[other] = inner;
    lifts[fluxes.innerShare(face) === 1 ? other : own] = 1;
    penalties[own] = penalties[other] = area * fluxes.interiorPenalty(face);
  });
  return {
    dimension,
    stiffness,
    neighbours,
    lifts,
    penalties,
    reactions: reactions?.map((sigma) => sigma * volume),
  };
}
