import type { Conditions } from '../../forms/conditions.js';
import { FaceLoad, readJumps, scatter, type Jumps } from '../../forms/face-load.js';
import type { Projection } from '../../space/projection.js';
import { Operator } from '../../backends/stencil/operator.js';
import type { Vector } from '../../runtime/vector.js';
import { CheckedField } from '../../validation/field.js';
import type { Discretisation } from './discretisation.js';

/** Completes ℓ = k − Gᵀ M_μ M⁻¹ j in b, which holds the source's moments. */
export function addFaceLoad(
  discretisation: Discretisation,
  { direct, data: { lifted } }: FaceLoad,
  b: Vector,
  work: Vector,
): void {
  const { share } = discretisation.domain.space;
  scatter(direct, b.doubles);
  lifted.forEach((j, axis) => {
    // All ranks make the lift that they keep at once, or they would wait for each other's in turn.
    if (!discretisation.liftBatches && share?.ranks.any(j.size) && j.size === 0)
      b.heap.scope(() => void discretisation.lift(axis, []));
    if (j.size === 0) return;
    scatter(j, work.doubles.fill(0));
    discretisation.weigh?.(j, work.doubles);
    const elements = [...j.keys()];
    const length = Math.ceil(elements.length / (discretisation.liftBatches ?? 1));
    for (let first = 0; first < elements.length; first += length) {
      const lift = b.heap.scope(
        () => new Operator(discretisation.lift(axis, elements.slice(first, first + length))),
      );
      lift.multiply(work, b, b, -1);
      lift.free();
    }
  });
  share?.clearGhosts(b.doubles);
}

/**
 * Turns the source's coefficients in b into the right-hand side for the unknown u − offset. The offset is taken from the
 * data point by point, so nothing large is left to cancel.
 */
export function completeForOffset(
  { discretisation, projection }: { discretisation: Discretisation; projection: Projection },
  { conditions, jumps }: { conditions: Conditions; jumps: Jumps },
  offset: number,
  b: Vector,
  work: Vector,
): void {
  const { domain, fluxes } = discretisation;
  const { reaction } = fluxes.equation;
  if (reaction.some(({ constant }) => constant !== 0)) {
    projection.fromFields(reaction, work);
    b.combine(-offset, work, 1);
  }
  projection.applyMass(b);
  addFaceLoad(discretisation, new FaceLoad(domain, fluxes, conditions, jumps, offset), b, work);
}

/** Writes w = A 1, from σ, α and τ alone. The matrix would add the rounding error of its much larger entries. */
export function imageOfConstant(
  setup: { discretisation: Discretisation; projection: Projection },
  target: Vector,
  work: Vector,
): void {
  const { fluxes, domain } = setup.discretisation;
  const { grid } = domain.space;
  const zero = new CheckedField('', 0, grid);
  const conditions = fluxes.equation.conditions.map(
    (condition) => condition && { ...condition, value: condition.value.map(() => zero) },
  );
  target.clear();
  completeForOffset(setup, { conditions, jumps: readJumps('', {}, grid) }, -1, target, work);
}
