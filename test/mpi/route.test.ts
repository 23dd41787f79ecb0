import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NOBODY } from '../../src/mpi/indices.js';
import { linksOf, Route } from '../../src/mpi/route.js';

const RUNS = { seed: 17, numRuns: 40 };

test('links hold each index once, under its rank and in order', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: NOBODY, max: 3 })), fc.nat(3), (ranks, leftOut) => {
      const expected = [0, 1, 2, 3]
        .map((peer) => ({
          peer,
          elements: Int32Array.from([...ranks.keys()].filter((at) => ranks[at] === peer)),
        }))
        .filter(({ peer, elements }) => peer !== leftOut && elements.length > 0);
      expect(linksOf(Int32Array.from(ranks), leftOut)).toEqual(expected);
    }),
    RUNS,
  );
});

/** Rank 0, to which every other rank sends back what it got. */
function mirror() {
  const lengths = [];
  const swap = (sends, receives) => {
    expect(receives.map(({ peer }) => peer)).toEqual(sends.map(({ peer }) => peer));
    sends.forEach(({ data }, at) => receives[at].data.set(data));
    lengths.push(...sends.map(({ data }) => data.byteLength));
  };
  return { rank: 0, swap, lengths };
}

test('values arrive, and are added back, in messages of at most 256 KiB and an element', () => {
  const COUNT = 24;
  const order = fc.shuffledSubarray([...Array(COUNT).keys()], { minLength: COUNT });
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: NOBODY, max: 2 }), { minLength: COUNT, maxLength: COUNT }),
      fc.oneof(order, fc.constant([...Array(COUNT).keys()])),
      fc.constantFrom(1, 7, 64, 20_000),
      fc.constantFrom(Float32Array, Float64Array, Int32Array),
      (ranks, placeOf, size, Numbers) => {
        const world = mirror();
        const sends = linksOf(Int32Array.from(ranks));
        const receives = sends.map(({ peer, elements }) => ({
          peer,
          elements: elements.map((at) => placeOf[at]),
        }));
        const route = new Route(world, sends, receives);
        const given = new Numbers(COUNT * size).map((_, at) => at + 1);
        const [copied, doubled] = [new Numbers(given.length), given.slice()];
        ranks.forEach((rank, element) => {
          for (let at = 0; rank !== NOBODY && at < size; at++) {
            copied[size * placeOf[element] + at] = given[size * element + at];
            doubled[size * element + at] *= 2;
          }
        });

        const target = new Numbers(given.length);
        route.copy(given, target, size);
        expect(target.findIndex((value, at) => value !== copied[at])).toBe(-1);
        route.addBack(given, target, size);
        expect(given.findIndex((value, at) => value !== doubled[at])).toBe(-1);
        expect(Math.max(0, ...world.lengths)).toBeLessThan(2 ** 18 + size * Numbers.BYTES_PER_ELEMENT);
      },
    ),
    RUNS,
  );
});
