import { gaussRule } from '../basis/legendre.js';
import { consuming, MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import { denseAddress, type BlockStore } from '../linalg/block-store.js';
import { applyKronecker, column, dot, identity } from '../linalg/small-matrix.js';
import { sumOfProducts } from '../linalg/spmm.js';
import { Box } from '../mesh/grid.js';
import type { CheckedField } from '../validation/field.js';
import { ElementSampler, type Space } from './space.js';

/** ∫ w u v, and the mean of w on each element. Without a weight, w = 1. */
export function weightedMass(
  store: BlockStore,
  space: Space,
  weight?: readonly CheckedField[],
): { matrix: BlockMatrix; means: Float64Array } {
  const { elements, grid, basis, size, shape } = space;
  const unit = store.kronecker(space.perAxis(identity(basis.order))).block;
  const fromGauss = store.kronecker(space.perAxis(basis.fromGauss));
  const toGauss = store.kronecker(space.perAxis(basis.valuesAt(gaussRule(basis.order).points)));
  const gaussWeights = applyKronecker(
    space.perAxis(column(gaussRule(basis.order).weights)),
    Float64Array.of(1),
  );
  // Where w varies, its block is fromGauss · diag(w) · toGauss; elsewhere it keeps the tensor form.
  const uniform = new MatrixBuilder(store, shape, elements.count);
  const [left, right] = [0, 1].map(() => new MatrixBuilder(store, shape));
  let evaluation: Float64Array | undefined;
  const means = new Float64Array(elements.count);
  const sampler = new ElementSampler(space);
  const samples = new Float64Array(size);
  const box = new Box();
  for (let element = 0; element < elements.count; element++) {
    const volume = elements.box(element, box).measure(grid);
    const field = weight?.[0];
    const value = field ? (field.constant ?? sampler.sample(field, element, samples)[0]) : 1;
    if (!field || field.constant !== undefined || samples.every((sample) => sample === value)) {
      uniform.add(element, element, unit, volume * (means[element] = value));
      continue;
    }
    means[element] = dot(gaussWeights, samples);
    evaluation ??= store.entries(toGauss.block, size, size).values;
    const block = right.newDense();
    const entries = store.heap.doubles(denseAddress(block), size * size);
    for (let at = 0; at < entries.length; at++) entries[at] = samples[at % size] * evaluation[at];
    right.add(element, element, block, toGauss.scale);
    left.add(element, element, fromGauss.block, volume * fromGauss.scale);
  }
  const matrix = consuming([uniform.build(), left.build(), right.build()], (constant, back, weighted) =>
    sumOfProducts([{ left: constant }, { left: back, right: weighted }]),
  );
  return { matrix, means };
}
