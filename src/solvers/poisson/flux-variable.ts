import type { GradientPart } from '../../answers/solved.js';
import type { DgFunction } from '../../space/dg-function.js';
import type { Domain } from '../../space/domain.js';
import { scatter, type SparseVector } from '../../forms/face-load.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { Projection } from '../../space/projection.js';
import { compile, Operator } from '../../backends/stencil/operator.js';
import { Vector } from '../../runtime/vector.js';
import type { MeshData } from '../../mesh/mesh.js';
import { isSeparable, TensorDiscretisation } from './tensor-discretisation.js';

/** q = G u + M⁻¹ j, the paper's equation (2.11). It calls none of the user's functions. */
export function fluxVariable(
  mesh: MeshData,
  u: DgFunction,
  fluxes: Fluxes,
  lifted: readonly SparseVector[],
  domain: Domain,
  { rows, axes }: GradientPart = {},
): DgFunction[] {
  const { space } = u;
  const projection = new Projection(domain);
  const lines = isSeparable(mesh, fluxes.equation)
    ? new TensorDiscretisation(domain, fluxes.equation, fluxes)
    : undefined;
  const [x, q] = [0, 1].map(() => new Vector(domain.store.heap, space.unknowns));
  x.doubles.set(u.coefficients);
  return space.axes.map((axis) => {
    if (axes?.has(axis) === false) return projection.toFunction(new Float64Array(space.unknowns));
    const gradient = domain.store.heap.scope(() =>
      lines
        ? new Operator(
            lines.alongAxis(axis, (along, line) => assembleGradient(line, along.fluxes, 0, 'whole')),
          )
        : compile(assembleGradient(domain, fluxes, axis, 'whole', { rows })),
    );
    scatter(lifted[axis], q.doubles.fill(0));
    projection.applyMass(q, -1);
    gradient.multiply(x, q, q);
    gradient.free();
    return projection.toFunction(q.doubles.slice());
  });
}
