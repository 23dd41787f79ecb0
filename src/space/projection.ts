import { elementwise } from '../backends/stencil/elementwise.js';
import type { Operator } from '../backends/stencil/operator.js';
import { dot } from '../dense/small-matrix.js';
import { Vector } from '../runtime/vector.js';
import type { CheckedField } from '../validation/field.js';
import { DgFunction } from './dg-function.js';
import type { Domain } from './domain.js';
import { MomentBuilder } from './moment-builder.js';
import { ElementSampler } from './space.js';
import { TensorRules } from './tensor-rules.js';

/** Brings functions and nodal values into the bases of a space, and back. */
export class Projection {
  private readonly changes: Partial<Record<'fromGauss' | 'fromNodal' | 'toNodal', Operator>> = {};
  private nodal?: Vector;

  constructor(private readonly domain: Domain) {}

  /** The L² projection of one field per phase. A field is sampled only inside its phase. */
  fromFields(fields: readonly CheckedField[], target: Vector): void {
    const { store, space, bases } = this.domain;
    const { size, rules, hasEqualCells } = space;
    const values = target.doubles;
    const { constant } = fields[0];
    if (
      (!rules || hasEqualCells) &&
      constant !== undefined &&
      fields.every((field) => field.constant === constant)
    ) {
      values.set(space.constant.map((coefficient) => constant * coefficient));
      for (let filled = size; filled < values.length; filled *= 2) values.copyWithin(filled, 0, filled);
      return;
    }
    const sampler = new ElementSampler(space);
    for (let element = 0; element < space.elements.count; element++) {
      if (bases.hasOwn(element)) values.fill(0, element * size, (element + 1) * size);
      else sampler.sample(fields[space.phaseOf(element)], element, values, element * size);
    }
    this.change('fromGauss', target);
    if (!rules) return;
    store.heap.scope(() => {
      const tensorRules = new TensorRules(store.heap, space);
      const cut = new MomentBuilder(bases, tensorRules);
      rules.volumes.forEach((points, element) => {
        const field = fields[space.phaseOf(element)];
        // The first mode of an element's own basis is the function 1.
        if (field.constant !== undefined) return void (target.doubles[element * size] = field.constant);
        const rule = tensorRules.fromPoints(points, 1, points.sample(space.grid, field));
        cut.add(element, { rule, scale: 1 / bases.volume(element) });
      });
      cut.forEach((element, coefficients) => target.doubles.set(coefficients, element * size));
    });
  }

  /** Turns nodal values into coefficients. */
  fromNodal(x: Vector): void {
    this.change('fromNodal', x);
    for (const element of this.domain.bases.own.keys()) {
      const part = this.on(x.doubles, element);
      part.set(this.domain.bases.fromBox(element, part));
    }
  }

  /** The Euclidean norm of the nodal values. A cut element, whose nodes may lie outside it, counts by its mean square. */
  nodalNorm(x: Vector): number {
    const nodal = (this.nodal ??= new Vector(x.heap, x.length));
    this.change('toNodal', x, nodal);
    let squares = 0;
    for (const element of this.domain.bases.own.keys()) {
      const part = this.on(x.doubles, element);
      squares += part.length * dot(part, part);
      this.on(nodal.doubles, element).fill(0);
    }
    return Math.sqrt(x.heap.ranks.sum(squares) + nodal.dot(nodal));
  }

  /** Writes `scale` times a function's mean on each element. Of a load, that is what it gives for the function 1. */
  means(doubles: Float64Array, scale: number, target: Float64Array): void {
    const { space, bases } = this.domain;
    const { size, constant } = space;
    for (let element = 0, first = 0; element < target.length; element++, first += size) {
      let sum = 0;
      if (bases.hasOwn(element)) sum = doubles[first];
      else for (let mode = 0; mode < size; mode++) sum += constant[mode] * doubles[first + mode];
      target[element] = scale * sum;
    }
  }

  /** x = M x, or M⁻¹ x. */
  applyMass(x: Vector, power: 1 | -1 = 1): void {
    const { space, bases } = this.domain;
    if (space.hasEqualCells) return x.scale(bases.volume(0) ** power);
    const values = x.doubles;
    for (let element = 0, at = 0; element < space.elements.count; element++) {
      const factor = power === 1 ? bases.volume(element) : 1 / bases.volume(element);
      for (const end = at + space.size; at < end; at++) values[at] *= factor;
    }
  }

  /** The function with these coefficients, which it keeps. */
  toFunction(coefficients: Float64Array): DgFunction {
    const { space, bases } = this.domain;
    const onBoxes = Array.from(
      bases.own.keys(),
      (element) => [element, bases.toBox(element, this.on(coefficients, element))] as const,
    );
    return new DgFunction(space, coefficients, new Map(onBoxes));
  }

  private on(values: Float64Array, element: number): Float64Array {
    const { size } = this.domain.space;
    return values.subarray(element * size, (element + 1) * size);
  }

  private change(key: keyof Projection['changes'], x: Vector, target = x): void {
    const { store, space } = this.domain;
    this.changes[key] ??= elementwise(store, space.perAxis(space.basis[key]), space.elements.count);
    this.changes[key].multiply(x, target);
  }
}
