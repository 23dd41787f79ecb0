import fc from 'fast-check';
import { compress } from 'lzma1';
import { expect, it } from 'vitest';
import { unpack } from '../../src/runtime/unpack.js';

it('unpacks any bytes that repeat in part, near and far', () => {
  const words = fc.array(fc.uint8Array({ minLength: 1, maxLength: 400 }), { minLength: 1, maxLength: 12 });
  const order = fc.array(fc.nat(), { minLength: 1, maxLength: 200, size: 'max' });
  const memory = new WebAssembly.Memory({ initial: 4, maximum: 4 });
  fc.assert(
    fc.property(words, order, (pieces, picks) => {
      const bytes = Uint8Array.from(picks.flatMap((pick) => [...pieces[pick % pieces.length], pick % 3]));
      expect(unpack(compress(bytes, 2), bytes.length, memory, false)).toEqual(bytes);
    }),
    { seed: 1, numRuns: 30 },
  );
});
