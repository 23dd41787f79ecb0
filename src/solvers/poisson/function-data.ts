import type { Projection } from '../../space/projection.js';
import type { Space } from '../../space/space.js';
import { InputError } from '../../errors.js';
import type { Vector } from '../../runtime/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { checkFiniteValues, isList } from '../../validation/checks.js';
import { CheckedField, phaseFields } from '../../validation/field.js';
import { DgSolution, type FunctionData } from './solution.js';

/** A solution from another mesh or degree, as a field. */
function resampled(argument: string, valueAt: DgSolution['at'], { grid }: Space): CheckedField {
  const at = (x: number, y: number, z: number): number => {
    try {
      return valueAt(x, y, z);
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
  const { share } = space;
  if (data instanceof DgSolution) {
    const { u } = DgSolution.solvedOf(data);
    if (u.space.grid.dimension !== space.grid.dimension)
      throw new InputError(
        argument,
        `is a solution in ${u.space.grid.dimension}D, but this mesh is in ${space.grid.dimension}D; wrap its \`at\` in a function of (x, y, z)`,
      );
    const sample = (at: DgSolution['at']): void =>
      projection.fromFields(
        new Array<CheckedField>(mesh.phases).fill(resampled(argument, at, space)),
        target,
      );
    if (u.space.elements === space.elements && u.space.basis === space.basis)
      target.doubles.set(u.coefficients);
    else if (u.space.share && share) u.space.share.resampling(data, sample);
    else sample((x, y, z) => data.at(x, y, z));
  } else if (isList(data) && !(Array.isArray(data) && data.length === mesh.phases)) {
    const length = space.size * (share?.owned ?? space.elements.count);
    if (data.length !== length && Array.isArray(data)) phaseFields(argument, data, mesh);
    checkFiniteValues(argument, data, length);
    if (share) share.withGhosts(data as ArrayLike<number>, target.doubles);
    else target.doubles.set(data as ArrayLike<number>);
    projection.fromNodal(target);
  } else {
    const fields = phaseFields(argument, data, mesh);
    projection.fromFields(fields, target);
    return fields;
  }
  return undefined;
}
