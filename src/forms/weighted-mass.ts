import type { Vector } from '../runtime/vector.js';
import { gaussRule } from '../basis/legendre.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { MatrixBuilder } from '../blocks/matrix-builder.js';
import { denseAddress } from '../blocks/block-store.js';
import { applyKronecker, column, dot, maxAbs } from '../dense/small-matrix.js';
import { sumOfProducts } from '../blocks/spmm.js';
import { checkDenseElements } from '../mesh/limits.js';
import type { CheckedField } from '../validation/field.js';
import type { Domain } from '../space/domain.js';
import { FormBuilder } from '../space/form-builder.js';
import { ElementSampler } from '../space/space.js';
import { isConstant } from './material.js';

interface Sampled {
  values: Vector;
  only: Uint8Array;
}

interface WeightedMass {
  matrix: BlockMatrix;
  means: Float64Array;
  peaks: Float64Array;
  isFlat: boolean;
}

/**
 * ∫ w u v, and the mean w and the greatest |w| on each element. Wherever w is constant on an element, the block is a
 * multiple of M. With `sampled`, whole cells take w from its values, and only the elements that it marks get a block.
 */
export function weightedMass(
  domain: Domain,
  weight: readonly CheckedField[],
  sampled?: Sampled,
): WeightedMass {
  const { space, bases, store } = domain;
  if (sampled || weight.some(({ constant }) => constant === undefined))
    return store.heap.scope(() => varyingMass(domain, weight, sampled));
  const means = new Float64Array(space.elements.count);
  const matrix = bases.multiples(
    (element) => (means[element] = weight[space.phaseOf(element)].constant!) * bases.volume(element),
  );
  return { matrix, means, peaks: means, isFlat: true };
}

function varyingMass(domain: Domain, weight: readonly CheckedField[], sampled?: Sampled): WeightedMass {
  const { store, space, bases } = domain;
  const { basis, size, shape } = space;
  const means = new Float64Array(shape.rows);
  const addUniform = (builder: MatrixBuilder, element: number, value: number): void => {
    means[element] = value;
    builder.add(element, element, bases.identity, value * bases.volume(element));
  };
  const peaks = new Float64Array(shape.rows);
  const rule = gaussRule(basis.order);
  const gaussWeights = applyKronecker(space.perAxis(column(rule.weights)), Float64Array.of(1));
  const sampler = new ElementSampler(space);
  const onGauss = new Float64Array(size);
  // On a whole cell the block is fromGauss · diag(w) · toGauss.
  const [left, right] = [0, 1].map(() => new MatrixBuilder(store, shape));
  const fromGauss = store.kronecker(space.perAxis(basis.fromGauss));
  const toGauss = store.kronecker(space.perAxis(basis.valuesAt(rule.points)));
  let [varying, isFlat] = [0, true];
  let evaluation: Float64Array | undefined;
  const onCut = new FormBuilder(bases);

  const uniform = bases.diagonal((builder, element) => {
    if (sampled?.only[element] === 0) return;
    const field = weight[space.phaseOf(element)];
    const points = field.constant === undefined ? space.rules?.volumes.get(element) : undefined;
    const samples =
      field.constant !== undefined
        ? undefined
        : points
          ? points.sample(space.grid, field)
          : (sampled?.values.doubles.slice(element * size, (element + 1) * size) ??
            sampler.sample(field, element, onGauss));
    peaks[element] = field.constant ?? maxAbs(samples!);
    if (!samples || isConstant(samples)) {
      return addUniform(builder, element, field.constant ?? samples![0]);
    }
    isFlat = false;
    if (points) {
      means[element] = dot(points.weights(), samples) / bases.volume(element);
      onCut.addIntegral(element, element, { rule: onCut.rules.fromPoints(points, 2, samples), scale: 1 });
    } else {
      checkDenseElements(field.argument, ++varying, size, 'varies inside');
      means[element] = dot(gaussWeights, samples);
      evaluation ??= store.entries(toGauss.block, size, size).values;
      const block = right.newDense();
      const entries = store.heap.doubles(denseAddress(block), size * size);
      for (let at = 0; at < entries.length; at++) entries[at] = samples[at % size] * evaluation[at];
      right.add(element, element, block, toGauss.scale);
      left.add(element, element, fromGauss.block, bases.volume(element) * fromGauss.scale);
    }
  });

  const matrix = sumOfProducts([
    { left: uniform },
    { left: onCut.build() },
    { left: left.build(), right: right.build() },
  ]);
  return { matrix, means, peaks, isFlat };
}
