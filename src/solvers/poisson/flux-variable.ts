import { scatter, type SparseVector } from '../../dg/boundary-load.js';
import { DgFunction } from '../../dg/dg-function.js';
import type { Fluxes } from '../../dg/fluxes.js';
import { assembleGradient } from '../../dg/gradient.js';
import { applyMass } from '../../dg/projection.js';
import { weightedMass } from '../../dg/weighted-mass.js';
import { BlockStore } from '../../linalg/block-store.js';
import { compile } from '../../linalg/operator.js';
import { toStencils, type StencilMatrix } from '../../linalg/stencil-matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { isSeparable, TensorDiscretisation } from './tensor-discretisation.js';

function gradientStencils(
  store: BlockStore,
  mesh: MeshData,
  { space }: DgFunction,
  fluxes: Fluxes,
): StencilMatrix[] {
  if (!isSeparable(mesh, fluxes.equation)) {
    return assembleGradient(space, fluxes, weightedMass(store, space).matrix, 'whole').map(toStencils);
  }
  const lines = new TensorDiscretisation(store, space, fluxes.equation);
  return space.axes.map((axis) =>
    lines.alongAxis(axis, (along, line) => assembleGradient(line, along.fluxes, along.mass, 'whole')[0]),
  );
}

/** q = G u + M⁻¹ j, the paper's equation (2.11). It works on a heap of its own and calls none of the user's functions. */
export function fluxVariable(
  mesh: MeshData,
  u: DgFunction,
  fluxes: Fluxes,
  lifted: readonly SparseVector[],
): DgFunction[] {
  const { space } = u;
  const store = new BlockStore();
  const [x, q] = [0, 1].map(() => new Vector(store.heap, space.unknowns));
  x.doubles.set(u.coefficients);
  return gradientStencils(store, mesh, u, fluxes).map((stencils, axis) => {
    const gradient = compile(stencils);
    scatter(lifted[axis], q.doubles.fill(0));
    applyMass(space, q.doubles, -1);
    gradient.multiply(x, q, q);
    return new DgFunction(space, q.doubles.slice());
  });
}
