import type { DgFunction } from '../../dg/dg-function.js';
import { Domain } from '../../dg/domain.js';
import { scatter, type SparseVector } from '../../dg/face-load.js';
import type { Fluxes } from '../../dg/fluxes.js';
import { assembleGradient } from '../../dg/gradient.js';
import { Projection } from '../../dg/projection.js';
import { consuming } from '../../linalg/block-matrix.js';
import { BlockStore } from '../../linalg/block-store.js';
import { compile } from '../../linalg/operator.js';
import { toStencils } from '../../linalg/stencil-matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { isSeparable, TensorDiscretisation } from './tensor-discretisation.js';

/** q = G u + M⁻¹ j, the paper's equation (2.11). It works on a heap of its own and calls none of the user's functions. */
export function fluxVariable(
  mesh: MeshData,
  u: DgFunction,
  fluxes: Fluxes,
  lifted: readonly SparseVector[],
): DgFunction[] {
  const { space } = u;
  const domain = new Domain(new BlockStore(), space);
  const projection = new Projection(domain);
  const lines = isSeparable(mesh, fluxes.equation)
    ? new TensorDiscretisation(domain, fluxes.equation)
    : undefined;
  const [x, q] = [0, 1].map(() => new Vector(domain.store.heap, space.unknowns));
  x.doubles.set(u.coefficients);
  return space.axes.map((axis) => {
    const gradient = compile(
      lines?.alongAxis(axis, (along, line) => assembleGradient(line, along.fluxes, 0, 'whole')) ??
        consuming([assembleGradient(domain, fluxes, axis, 'whole')], toStencils),
    );
    scatter(lifted[axis], q.doubles.fill(0));
    projection.applyMass(q, -1);
    gradient.multiply(x, q, q);
    gradient.free();
    return projection.toFunction(q.doubles.slice());
  });
}
