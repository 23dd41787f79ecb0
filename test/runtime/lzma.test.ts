import fc from 'fast-check';
import { compress } from 'lzma1';
import { expect, it } from 'vitest';
import { unpackLzma } from '../../src/runtime/lzma.js';

it('unpacks any bytes that repeat in part, near and far', () => {
  const words = fc.array(fc.uint8Array({ minLength: 1, maxLength: 400 }), { minLength: 1, maxLength: 12 });
  const order = fc.array(fc.nat(), { minLength: 1, maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(words, order, (pieces, picks) => {
      const bytes = Uint8Array.from(picks.flatMap((pick) => [...pieces[pick % pieces.length], pick % 3]));
      expect(unpackLzma(compress(bytes, 2), bytes.length)).toEqual(bytes);
    }),
    { seed: 1, numRuns: 30 },
  );
});
