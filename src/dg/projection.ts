import type { BlockStore } from '../linalg/block-store.js';
import { Elementwise } from '../linalg/elementwise.js';
import { Vector } from '../linalg/vector.js';
import { Box } from '../mesh/grid.js';
import type { CheckedField } from '../validation/field.js';
import { ElementSampler, type Space } from './space.js';

/** Brings functions and nodal values into the basis of a space, and back. */
export class Projection {
  private readonly changes: Partial<Record<'fromGauss' | 'fromNodal' | 'toNodal', Elementwise>> = {};
  private nodal?: Vector;

  constructor(
    private readonly store: BlockStore,
    private readonly space: Space,
  ) {}

  /** The L² projection of one field per phase. */
  fromFields(fields: readonly CheckedField[], target: Vector): void {
    const { elements, size } = this.space;
    const values = target.doubles;
    if (fields[0].constant !== undefined) values.fill(fields[0].constant);
    else {
      const sampler = new ElementSampler(this.space);
      for (let element = 0; element < elements.count; element++)
        sampler.sample(fields[0], element, values, element * size);
    }
    this.change('fromGauss').apply(target);
  }

  fromNodal(values: ArrayLike<number>, target: Vector): void {
    target.doubles.set(values);
    this.change('fromNodal').apply(target);
  }

  /** The Euclidean norm of the nodal values. */
  nodalNorm(x: Vector): number {
    this.change('toNodal').apply(x, (this.nodal ??= new Vector(x.heap, x.length)));
    return this.nodal.norm();
  }

  /** Converts between coefficients and values, element by element. */
  change(key: keyof Projection['changes']): Elementwise {
    return (this.changes[key] ??= new Elementwise(this.store, this.space.perAxis(this.space.basis[key])));
  }
}

/** x = M x, or M⁻¹ x. */
export function applyMass({ elements, grid, size }: Space, x: Float64Array, power: 1 | -1 = 1): void {
  const box = new Box();
  for (let element = 0, at = 0; element < elements.count; element++) {
    const volume = elements.box(element, box).measure(grid);
    const factor = power === 1 ? volume : 1 / volume;
    for (const end = at + size; at < end; at++) x[at] *= factor;
  }
}
