import { scatter, type FaceLoad } from '../../dg/face-load.js';
import { Operator } from '../../linalg/operator.js';
import type { Vector } from '../../linalg/vector.js';
import type { Discretisation } from './discretisation.js';

/** Completes ℓ = k − Gᵀ M_μ M⁻¹ j in b, which holds the source's moments. */
export function addFaceLoad(
  discretisation: Discretisation,
  { direct, lifted }: FaceLoad,
  b: Vector,
  work: Vector,
): void {
  scatter(direct, b.doubles);
  lifted.forEach((j, axis) => {
    if (j.size === 0) return;
    const lift = new Operator(discretisation.lift(axis));
    scatter(j, work.doubles.fill(0));
    lift.multiply(work, b, b, -1);
    lift.free();
  });
}
