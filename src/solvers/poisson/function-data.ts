import type { Projection } from '../../dg/projection.js';
import type { Space } from '../../dg/space.js';
import type { Vector } from '../../linalg/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { checkFiniteValues, isList } from '../../validation/checks.js';
import { phaseFields } from '../../validation/field.js';
import { DgSolution, type FunctionData } from './solution.js';

/** Writes the coefficients of `data` to `target`. */
export function loadFunction(
  argument: string,
  data: FunctionData,
  { mesh, space, projection }: { mesh: MeshData; space: Space; projection: Projection },
  target: Vector,
): void {
  const shape = { dimension: space.grid.dimension, phases: mesh.phases };
  if (data instanceof DgSolution) {
    const { u } = DgSolution.partsOf(data);
    if (u.space.elements === space.elements && u.space.basis === space.basis)
      target.doubles.set(u.coefficients);
    else
      projection.fromFields(
        phaseFields(argument, (x: number, y: number, z: number) => data.at(x, y, z), shape),
        target,
      );
  } else if (isList(data) && !(Array.isArray(data) && data.length === mesh.phases)) {
    if (data.length !== space.unknowns && Array.isArray(data)) phaseFields(argument, data, shape);
    checkFiniteValues(argument, data, space.unknowns);
    projection.fromNodal(data as ArrayLike<number>, target);
  } else projection.fromFields(phaseFields(argument, data, shape), target);
}
