// μ element by element, as fluxes and penalties need it.
import { gaussRule } from '../basis/legendre.js';
import { applyKronecker, column, dot, sum } from '../dense/small-matrix.js';
import { ElementSampler, type Space } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';
import { fitsCells } from '../validation/image.js';
import { forEachEntry, type Coefficient } from './coefficient.js';

export interface Material {
  /** μ per element, or one value for all. Of a tensor, the mean of its diagonal. */
  readonly means: Float64Array;
  /** Of a tensor, per axis: what a face across that axis feels of it. */
  readonly across?: readonly Float64Array[];
  /** Whether μ is constant within each element. */
  readonly isFlat: boolean;
}

/** `entries` has the size on each element of each field of `fieldsOf`. */
export function materialOf(given: Coefficient, entries: readonly Float64Array[], isFlat: boolean): Material {
  if (!given.tensor) return { means: entries[0], isFlat };
  const { dimension } = given.metric;
  const means = new Float64Array(entries[0].length);
  const across = Array.from({ length: dimension }, () => new Float64Array(means.length));
  // The flux across a face draws on the gradient along it too. This bound on that keeps SIP stable.
  forEachEntry(given, (row, column, index) => {
    for (let element = 0; element < means.length; element++) {
      const entry = Math.abs(entries[index][element]);
      across[row][element] += entry * Math.sqrt(entries[row][element] / entries[column][element]);
      if (row === column) means[element] += entry / dimension;
    }
  });
  return { means, across, isFlat };
}

/** The mean of one field per phase on each element. With `onlyFlat`, nothing as soon as it varies within one. */
export function elementMeans(
  space: Space,
  fields: readonly CheckedField[],
  onlyFlat = false,
): Float64Array | undefined {
  const means = new Float64Array(space.elements.count);
  const [atPoints, atCentre] = [new ElementSampler(space), new ElementSampler(space, Float64Array.of(0.5))];
  const weights = applyKronecker(
    space.perAxis(column(gaussRule(space.basis.order).weights)),
    Float64Array.of(1),
  );
  const isFitted = fields.map(({ image }) => image !== undefined && fitsCells(image, space.grid));
  const onCell = new Float64Array(space.size);
  for (let element = 0; element < means.length; element++) {
    const phase = space.phaseOf(element);
    const field = fields[phase];
    const points = field.constant === undefined ? space.rules?.volumes.get(element) : undefined;
    if (field.constant !== undefined) means[element] = field.constant;
    else if (points)
      means[element] = dot(points.weights(), points.sample(space.grid, field)) / sum(points.weights());
    else if (isFitted[phase]) atCentre.sample(field, element, means, element);
    else if (isConstant(atPoints.sample(field, element, onCell))) means[element] = onCell[0];
    else if (onlyFlat) return undefined;
    else means[element] = dot(weights, onCell);
  }
  return means;
}

export function isConstant(samples: Float64Array): boolean {
  for (let index = 1; index < samples.length; index++) if (samples[index] !== samples[0]) return false;
  return true;
}
