// Transfers that scale each unknown, and products of transfers.
import type { Heap } from '../runtime/heap.js';
import { Vector } from '../runtime/vector.js';
import type { CompiledOperator, StoredTransfer } from './backend.js';

/** A diagonal matrix, whose entries `fill` writes. */
export function diagonalTransfer(
  heap: Heap,
  length: number,
  fill: (entries: Float64Array | Float32Array) => void,
): StoredTransfer {
  return {
    compile(precision) {
      const entries = new Vector(heap, length, precision);
      fill(entries.values);
      const multiply: CompiledOperator['multiply'] = (x, target, source, sign = 1) =>
        target.multiplyEntries(sign, entries, x, source);
      return {
        interpolation: { multiply, free: () => entries.free() },
        restriction: { multiply, free() {} },
      };
    },
    restrict: (anchors) => anchors,
  };
}

/** I = outer · inner, through a vector of `length` unknowns. Its products may overwrite x. */
export function chainedTransfer(
  heap: Heap,
  outer: StoredTransfer,
  length: number,
  inner: StoredTransfer,
): StoredTransfer & { holds: StoredTransfer[] } {
  return {
    holds: [outer, inner],
    compile(precision) {
      const middle = new Vector(heap, length, precision);
      const chain = (
        first: CompiledOperator,
        second: CompiledOperator,
        owned?: Vector,
      ): CompiledOperator => ({
        multiply(x, target, source, sign): void {
          first.multiply(x, middle);
          second.multiply(middle, target, source, sign);
        },
        free: () => [first, second, owned].forEach((part) => part?.free()),
      });
      const [fine, coarse] = [outer.compile(precision), inner.compile(precision)];
      return {
        interpolation: chain(coarse.interpolation, fine.interpolation, middle),
        restriction: chain(fine.restriction, coarse.restriction),
      };
    },
    restrict: (anchors) => inner.restrict(outer.restrict(anchors)),
  };
}
