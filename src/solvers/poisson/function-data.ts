import type { Projection } from '../../space/projection.js';
import type { Space } from '../../space/space.js';
import { InputError } from '../../errors.js';
import type { Vector } from '../../runtime/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { checkFiniteValues, isList } from '../../validation/checks.js';
import { CheckedField, phaseFields } from '../../validation/field.js';
import { DgSolution, type FunctionData } from './solution.js';

/** A solution from another mesh or degree, as a field. */
function resampled(argument: string, solution: DgSolution, { grid }: Space): CheckedField {
  const at = (x: number, y: number, z: number): number => {
    try {
      return solution.at(x, y, z);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(argument, `is a solution that does not cover this mesh (${error.message})`)
        : error;
    }
  };
  return new CheckedField(argument, at, grid);
}

/** Writes the coefficients of `data` to `target`. Returns its fields, if it was given as such. */
export function loadFunction(
  argument: string,
  data: FunctionData,
  { mesh, space, projection }: { mesh: MeshData; space: Space; projection: Projection },
  target: Vector,
): CheckedField[] | undefined {
  if (data instanceof DgSolution) {
    const { u } = DgSolution.solvedOf(data);
    if (u.space.grid.dimension !== space.grid.dimension)
      throw new InputError(
        argument,
        `is a solution in ${u.space.grid.dimension}D, but this mesh is in ${space.grid.dimension}D; wrap its \`at\` in a function of (x, y, z)`,
      );
    if (u.space.elements === space.elements && u.space.basis === space.basis)
      target.doubles.set(u.coefficients);
    else
      projection.fromFields(
        new Array<CheckedField>(mesh.phases).fill(resampled(argument, data, space)),
        target,
      );
  } else if (isList(data) && !(Array.isArray(data) && data.length === mesh.phases)) {
    if (data.length !== space.unknowns && Array.isArray(data)) phaseFields(argument, data, mesh);
    checkFiniteValues(argument, data, space.unknowns);
    target.doubles.set(data as ArrayLike<number>);
    projection.fromNodal(target);
  } else {
    const fields = phaseFields(argument, data, mesh);
    projection.fromFields(fields, target);
    return fields;
  }
  return undefined;
}
