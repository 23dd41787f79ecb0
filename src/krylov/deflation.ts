import { Vector } from '../runtime/vector.js';
import type { LinearOperator } from '../backends/backend.js';
import type { ComponentConstant } from './null-space.js';

/**
 * A x = A (x − c) + B c, where c is the mean of x on each inclusion and B holds only the terms that a piecewise
 * constant feels. In an inclusion whose μ is 1e8 times its surroundings', the rounding error of A c would otherwise be
 * as large as the flux that decides c.
 */
export class DeflatedOperator implements LinearOperator {
  private readonly means: Vector;
  private readonly rest: Vector;

  constructor(
    private readonly matrix: LinearOperator,
    private readonly onConstants: LinearOperator,
    private readonly inclusions: readonly ComponentConstant[],
    like: Pick<Vector, 'heap' | 'length'>,
  ) {
    [this.means, this.rest] = [0, 1].map(() => new Vector(like.heap, like.length));
  }

  multiply(x: Vector, target: Vector, source?: Vector, sign?: number): void {
    const { means, rest } = this;
    rest.combine(1, x, 0);
    means.doubles.fill(0);
    for (const inclusion of this.inclusions) inclusion.add(inclusion.removeFrom(rest), means);
    this.matrix.multiply(rest, target, source, sign);
    this.onConstants.multiply(means, target, target, sign);
  }
}
