// Weights such as μ and σ on whole cells, in the basis of the Gauss points, where ∫ w u v is diagonal.
import { summarised, type PointValues } from '../backends/pointwise/cells.js';
import type { Basis } from '../basis/basis.js';
import { gaussRule } from '../basis/legendre.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { MatrixBuilder } from '../blocks/matrix-builder.js';
import { squareShape } from '../blocks/shape.js';
import { denseBlock, denseStride } from '../blocks/block-store.js';
import { identity, kroneckerProduct, smallMatrix, type SmallMatrix } from '../dense/small-matrix.js';
import { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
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
  const values = new Vector(store.heap, space.unknowns);
  const { doubles } = values;
  const sampler = new ElementSampler(space);
  for (let element = 0, at = 0; element < elements.count; element++, at += size) {
    if (space.rules && bases.hasOwn(element)) continue;
    const field = fields[space.phaseOf(element)];
    if (field.constant === undefined) sampler.sample(field, element, doubles, at);
    else doubles.fill(field.constant, at, at + size);
  }
  return summarised(values, gaussRule(basis.order).weights, space.axes.length);
}

/** A kernel's first call runs unoptimised, so it should be a short one. */
const CELLS_PER_CALL = 256;

/** For each cell in turn, adds scale · table · (its point values) to as many doubles at `target` as the table has rows. */
export function addWeightedSums(table: SmallMatrix, scale: number, values: Vector, target: Address): void {
  const { heap } = values;
  const { rows, columns } = table;
  const left = heap.store(table.values);
  const cells = values.length / columns;
  for (let first = 0; first < cells; first += CELLS_PER_CALL) {
    const count = Math.min(CELLS_PER_CALL, cells - first);
    const [right, result] = [values.address + 8 * columns * first, target + 8 * rows * first];
    heap.kernels.gemm(
      rows,
      count,
      columns,
      scale,
      left,
      8,
      8 * rows,
      right,
      8,
      8 * columns,
      result,
      8 * rows,
    );
  }
  heap.free(left);
}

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
  const blocks = arena.allocate(stride * elements.count);
  addWeightedSums(pairs, 1, values, blocks);
  const builder = new MatrixBuilder(store, squareShape(elements.count, modes), elements.count);
  const unit = store.kronecker(space.perAxis(identity(coarse.order))).block;
  for (let cell = 0; cell < elements.count; cell++) {
    if (without[cell]) continue;
    if (least[cell] === greatest[cell]) builder.add(cell, cell, unit, least[cell] * bases.volume(cell));
    else builder.add(cell, cell, denseBlock(blocks + stride * cell), bases.volume(cell));
  }
  return builder.build([arena]);
}
