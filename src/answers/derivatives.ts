import { compile, type Operator } from '../backends/stencil/operator.js';
import { brokenGradient } from '../forms/gradient.js';
import { Vector } from '../runtime/vector.js';
import type { DgFunction } from '../space/dg-function.js';
import type { Domain } from '../space/domain.js';
import { Projection } from '../space/projection.js';

/** The derivatives of each element's polynomial, without regard to its neighbours. */
export class BrokenGradient {
  private readonly operators: Operator[];
  private readonly input: Vector;
  private readonly output: Vector;

  constructor(private readonly domain: Domain) {
    const { store, space } = domain;
    this.operators = space.axes.map((axis) => store.heap.scope(() => compile(brokenGradient(domain, axis))));
    [this.input, this.output] = [0, 1].map(() => new Vector(store.heap, space.unknowns));
  }

  /** Adds `sign` times the derivative along an axis to `target`. Both are coefficients. */
  add(axis: number, sign: number, coefficients: Float64Array, target: Float64Array): Float64Array {
    const { input, output } = this;
    input.doubles.set(coefficients);
    output.doubles.set(target);
    this.operators[axis].multiply(input, output, output, sign);
    target.set(output.doubles);
    return target;
  }

  of({ space, coefficients }: DgFunction): DgFunction[] {
    const projection = new Projection(this.domain);
    return space.axes.map((axis) =>
      projection.toFunction(this.add(axis, 1, coefficients, new Float64Array(space.unknowns))),
    );
  }
}
