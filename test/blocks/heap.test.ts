import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { Heap } from '../../src/runtime/heap.js';
import { vectorOf } from '../support/random-blocks.js';

test('allocations are zeroed, never overlap, and reuse what was freed', () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.integer({ min: 1, max: 20000 }), fc.boolean()), { minLength: 20 }),
    (steps) => {
      const heap = new Heap();
      const live = [];
      const first = heap.allocate(8);
      heap.free(first);
      steps.forEach(([length, alsoFree], mark) => {
        const address = heap.allocate(8 * length);
        expect(heap.doubles(address, length).some((value) => value !== 0)).toBe(false);
        heap.doubles(address, length).fill(mark + 1);
        live.push({ address, length, mark });
        if (alsoFree) heap.free(live.splice(length % live.length, 1)[0].address);
      });
      for (const { address, length, mark } of live) {
        expect(heap.doubles(address, length).every((value) => value === mark + 1)).toBe(true);
        heap.free(address);
      }
      expect(heap.allocate(1e6)).toBe(first);
    },
  );
  fc.assert(property, { seed: 4, numRuns: 30 });
});

test('kernels work above 2 GiB, and more than 4 GiB is refused', () => {
  const heap = new Heap();
  heap.allocate(3 * 2 ** 30);
  const x = vectorOf({ heap }, [1, 2, 3, 4, 5]);
  x.combine(2, vectorOf({ heap }, [1, 0, 0, 0, 1], 4), -1);
  expect([...x.values]).toEqual([1, -2, -3, -4, -3]);
  expect(x.dot(x)).toBe(39);
  expect(() => heap.allocate(2 ** 30)).toThrow(InputError);
});
