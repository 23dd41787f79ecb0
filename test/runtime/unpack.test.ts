import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packBytes } from '../../build/pack-bytes.js';
import { unpackBytes } from '../../src/runtime/unpack.js';
import { seeded } from '../support/random-blocks.js';

function expectRoundTrip(bytes) {
  const { literals, steps } = packBytes(bytes);
  expect(bytes.equals(unpackBytes(literals, steps, bytes.length))).toBe(true);
  return literals.length + steps.length;
}

it('restores any bytes', () => {
  const phrases = fc.array(fc.uint8Array({ maxLength: 40 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(phrases, fc.array(fc.nat(3), { maxLength: 60 }), (parts, order) => {
    expectRoundTrip(Buffer.concat(order.map((part) => parts[part])));
  });
  fc.assert(property, { seed: 3 });
});

it('shortens repeats, also after more fresh bytes than one step can count', () => {
  const random = seeded(1);
  const noise = Buffer.from(Array.from({ length: 70_000 }, () => 1e6 * Math.abs(random())));
  expect(expectRoundTrip(Buffer.concat([noise, noise.subarray(20_000)]))).toBeLessThan(70_100);
});
