import fc from 'fast-check';
import { expect, it } from 'vitest';
import { delta } from '../../build/binary-delta.js';

const bytes = fc.uint8Array({ maxLength: 100, size: 'max' });

it('describes any target exactly', () => {
  fc.assert(
    fc.property(bytes, bytes, bytes, bytes, (first, second, removed, added) => {
      const base = Buffer.concat([first, removed, second]);
      const target = Buffer.concat([second, added, first]);
      const parts = delta(base, target).map((part) =>
        typeof part === 'string' ? Buffer.from(part, 'base64') : base.subarray(...part),
      );
      expect(Buffer.concat(parts)).toEqual(target);
    }),
  );
});

it('writes out only what differs', () => {
  const base = Buffer.from(Array.from({ length: 100 }, (_, index) => index));
  expect(delta(base, Buffer.from(base).fill(255, 50, 51))).toEqual([[0, 50], '/w==', [51, 100]]);
});
