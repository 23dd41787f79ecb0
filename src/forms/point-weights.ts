// Weights such as μ and σ on whole cells, in the basis of the Gauss points, where ∫ w u v is diagonal.
import type { PointValues } from '../backends/pointwise/cells.js';
import type { Basis } from '../basis/basis.js';
import { gaussRule } from '../basis/legendre.js';
import { MatrixBuilder, type BlockMatrix } from '../blocks/block-matrix.js';
import { squareShape } from '../blocks/shape.js';
import { denseBlock, denseStride } from '../blocks/block-store.js';
import { applyKronecker, column, identity, kroneckerProduct, smallMatrix } from '../dense/small-matrix.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { Vector } from '../runtime/vector.js';
import type { Domain } from '../space/domain.js';
import { ElementSampler } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';

/** One field per phase, at the Gauss points of the whole cells. It is left at zero on cut elements. */
export function sampleWholeCells(
  { store, space, bases }: Domain,
  fields: readonly CheckedField[],
): PointValues {
  const { size, elements, basis } = space;
  const weights = applyKronecker(space.perAxis(column(gaussRule(basis.order).weights)), Float64Array.of(1));
  const [means, least, greatest] = [0, 1, 2].map(() => new Float64Array(elements.count));
  const values = new Vector(store.heap, space.unknowns);
  const { doubles } = values;
  const sampler = new ElementSampler(space);
  for (let element = 0, at = 0; element < elements.count; element++, at += size) {
    if (bases.own.has(element)) continue;
    const field = fields[space.phaseOf(element)];
    if (field.constant === undefined) sampler.sample(field, element, doubles, at);
    else doubles.fill(field.constant, at, at + size);
    let [mean, low, high] = [0, Infinity, 0];
    for (let point = 0; point < size; point++) {
      const value = doubles[at + point];
      mean += weights[point] * value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    means[element] = low === high ? low : mean;
    least[element] = low;
    greatest[element] = high;
  }
  return { values, means, least, greatest };
}

/** A kernel's first call runs unoptimised, so it should be a short one. */
const CELLS_PER_CALL = 256;

/** Iᵀ M_w I, for the injection I from the basis `coarse` of a lower degree. The rows marked in `without` stay empty. */
export function coarseWeightedMass(
  { store, space, bases }: Domain,
  { values, least, greatest }: PointValues,
  coarse: Basis,
  without: Uint8Array,
): BlockMatrix {
  const { heap } = store;
  const { size, elements } = space;
  const injection = space.perAxis(coarse.restriction(0, 1, space.basis)).reduce(kroneckerProduct);
  const modes = injection.columns;
  const stride = denseStride(modes * modes);
  // Entry (a, b) of a block is Σ I[q, a] I[q, b] w[q], so all blocks together are one matrix product.
  const pairs = smallMatrix(stride / 8, size, (entry, q) =>
    entry < modes * modes
      ? injection.values[q + size * (entry % modes)] * injection.values[q + size * Math.floor(entry / modes)]
      : 0,
  );
  const arena = new DenseArena(heap);
  const [left, blocks] = [arena.store(pairs.values), arena.allocate(stride * elements.count)];
  for (let first = 0; first < elements.count; first += CELLS_PER_CALL) {
    const count = Math.min(CELLS_PER_CALL, elements.count - first);
    const right = values.address + 8 * size * first;
    heap.kernels.gemm(
      pairs.rows,
      count,
      size,
      1,
      left,
      8,
      stride,
      right,
      8,
      8 * size,
      blocks + stride * first,
    );
  }
  const builder = new MatrixBuilder(store, squareShape(elements.count, modes), elements.count);
  const unit = store.kronecker(space.perAxis(identity(coarse.order))).block;
  for (let cell = 0; cell < elements.count; cell++) {
    if (without[cell]) continue;
    if (least[cell] === greatest[cell]) builder.add(cell, cell, unit, least[cell] * bases.volume(cell));
    else builder.add(cell, cell, denseBlock(blocks + stride * cell), bases.volume(cell));
  }
  return builder.build([arena]);
}
