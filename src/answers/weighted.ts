import { applyKronecker } from '../dense/small-matrix.js';
import { fieldsOf, forEachEntry, type Coefficient } from '../forms/coefficient.js';
import type { DgFunction } from '../space/dg-function.js';
import type { Domain } from '../space/domain.js';
import { MomentBuilder } from '../space/moment-builder.js';
import { Projection } from '../space/projection.js';
import { TensorRules } from '../space/tensor-rules.js';
import type { CheckedField } from '../validation/field.js';
import { Quadrature } from './quadrature.js';

/**
 * The coefficients of M⁻¹ M_w f for each function f, such as μ q from q. `weightOn` gives w on an element as a constant,
 * or at the points of the solver's rule.
 */
export function weighted(
  { store, space, bases }: Domain,
  functions: readonly DgFunction[],
  weightOn: (element: number, rule: Quadrature) => number | Float64Array,
): Float64Array[] {
  const { size } = space;
  const rule = new Quadrature(space);
  const fromGauss = space.perAxis(space.basis.fromGauss);
  const results = functions.map(() => new Float64Array(space.unknowns));
  store.heap.scope(() => {
    const rules = new TensorRules(store.heap, space);
    const onCut = functions.map(() => new MomentBuilder(bases, rules));
    for (let element = 0, first = 0; element < space.elements.count; element++, first += size) {
      const weight = weightOn(element, rule);
      if (typeof weight === 'number') {
        for (let index = 0; weight !== 0 && index < functions.length; index++) {
          const [from, to] = [functions[index].coefficients, results[index]];
          for (let at = first; at < first + size; at++) to[at] = weight * from[at];
        }
        continue;
      }
      const points = space.rules?.volumes.get(element);
      rule
        .enterElement(element)
        .valuesOf(functions)
        .forEach((values, index) => {
          for (let q = 0; q < values.length; q++) values[q] *= weight[q];
          if (!points) results[index].set(applyKronecker(fromGauss, values), first);
          else
            onCut[index].add(element, {
              rule: rules.fromPoints(points, 1, values),
              scale: 1 / bases.volume(element),
            });
        });
    }
    onCut.forEach((builder, index) =>
      builder.forEach((element, part) => results[index].set(part, element * size)),
    );
  });
  return results;
}

/** μ q. `sample` gives a field of `fieldsOf` on an element, as `weighted` takes it. */
export function flowOf(
  domain: Domain,
  mu: Coefficient,
  q: readonly DgFunction[],
  sample: (field: CheckedField, element: number, rule: Quadrature, index: number) => number | Float64Array,
): DgFunction[] {
  const flow: Float64Array[] = [];
  fieldsOf(mu).forEach((fields, index) => {
    const [rows, parts]: [number[], DgFunction[]] = [[], []];
    forEachEntry(mu, (row, column, other) => other === index && rows.push(row) && parts.push(q[column]));
    const weightOn = (element: number, rule: Quadrature): number | Float64Array =>
      sample(fields[domain.space.phaseOf(element)], element, rule, index);
    weighted(domain, parts, weightOn).forEach(
      (product, k) => (flow[rows[k]] = flow[rows[k]]?.map((sum, at) => sum + product[at]) ?? product),
    );
  });
  const projection = new Projection(domain);
  return flow.map((coefficients) => projection.toFunction(coefficients));
}
